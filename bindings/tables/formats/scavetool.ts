// What OMNeT++'s scavetool exports: CSV-R, with a record for each attribute and result; CSV-S, with a row for each result;
// and JSON. A run is one observation. Its configuration and iteration variables name the alternative.
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import type { Table } from "../types.js";
import { namingSettings, unquoted } from "./experiments.js";
import { type Fields, isFields } from "./json.js";

interface Run {
  config: string;
  repetition: string;
  variables: Map<string, string>;
  results: [module: string, name: string, value: string][];
}

class Runs {
  private readonly byId: Map<string, Run> = new Map();

  at(id: string): Run {
    // An id is the configuration's name, the run's number, the date and time, and the process.
    const run = this.byId.get(id) ?? {
      config: id.replace(/-\d+-\d{8}\b.*$|^[^-]*$/, ""),
      repetition: "",
      variables: new Map(),
      results: [],
    };
    this.byId.set(id, run);
    return run;
  }

  table(delimiter: string): Table {
    const runs = [...this.byId].filter(([, { results }]) => results.length > 0);
    if (runs.length === 0) throw badFile("This export from scavetool has no results. Export scalars, as with -T s.");
    const own = ["run", "repetition", "module", "name", "value"];
    const keys = [...new Set(runs.flatMap(([, { variables }]) => [...variables.keys()]))];
    const settings = ["config", ...keys.map((key) => ([...own, "config"].includes(key) ? `$${key}` : key))];
    checkExtent(
      runs.reduce((sum, [, { results }]) => sum + results.length, 0),
      own.length + settings.length,
    );
    const values = runs.map(([, { config, variables }]) => [
      config,
      ...keys.map((key) => unquoted(variables.get(key) ?? "")),
    ]);
    const rows = runs.flatMap(([id, { repetition, results }], n) =>
      results.map((result) => trimmed([id, repetition, ...result, ...values[n]])),
    );
    const naming = namingSettings(settings, values);
    return {
      format: "OMNeT++ results",
      rows: [[...own, ...settings], ...rows],
      delimiter,
      known: { headerRow: 1, valueColumn: "value" },
      roles: {
        naming,
        parameters: naming,
        quantities: ["name", "module"],
        poolable: ["module"],
        own: [...own, ...settings],
      },
      spellsNames: true,
      notes: ["each run is one observation"],
      rowName: (index) => `The run ${rows[index - 1]?.[0]}`,
    };
  }
}

function meanOf(values: readonly unknown[]): string {
  return String(values.reduce((sum: number, x) => sum + Number(x), 0) / values.length);
}

function fromRecords(header: readonly string[], rows: readonly string[][], runs: Runs): void {
  const [id, type, module, name, key, text, value, mean, vector] =
    "run type module name attrname attrvalue value mean vecvalue".split(" ").map((wanted) => header.indexOf(wanted));
  for (const row of rows) {
    const run = runs.at(row[id] ?? "");
    const add = (suffix: string, result: string = ""): number =>
      run.results.push([row[module] ?? "", (row[name] ?? "") + suffix, result]);
    if (row[type] === "itervar") run.variables.set(row[key] ?? "", row[text] ?? "");
    else if (row[type] === "runattr" && row[key] === "configname") run.config = row[text] ?? "";
    else if (row[type] === "runattr" && row[key] === "repetition") run.repetition = row[text] ?? "";
    else if (row[type] === "scalar") add("", row[value]);
    else if (row[type] === "statistic" || row[type] === "histogram") add(":mean", row[mean]);
    else if (row[type] === "vector") add(":mean", row[vector] && meanOf(row[vector].split(" ")));
  }
}

/** After "repetition" come "module", "name" and "value"; or, in version 5, a column for each result. */
function fromSpreadsheet(
  header: readonly string[],
  cells: readonly string[],
  rows: readonly string[][],
  runs: Runs,
): void {
  const [id, repetition, module, name] = ["run", "repetition", "module", "name"].map((wanted) =>
    header.lastIndexOf(wanted),
  );
  const value = Math.max(header.lastIndexOf("value"), header.lastIndexOf("mean"));
  const all = header.map((_, c) => c);
  const results = name < 0 ? all.slice(module + 1) : [value];
  // The iteration variables stand between the run and its repetition.
  const variables = all.slice(Math.min(id, repetition) + 1, Math.max(id, repetition));
  checkExtent(rows.length, header.length);
  for (const row of rows) {
    // A mixed export goes on with other kinds of result, under a banner.
    if (row[0].startsWith("****")) break;
    const run = runs.at(row[id] ?? "");
    run.repetition = row[repetition] ?? "";
    for (const c of variables) run.variables.set(cells[c], row[c] ?? "");
    for (const c of results)
      if (row[c] || name >= 0)
        run.results.push([row[module] ?? "", (name < 0 ? cells[c] : row[name]) ?? "", row[c] ?? ""]);
  }
}

export function scavetool({ rows, delimiter }: Table): Table | undefined {
  const lower = (row: readonly string[]): string[] => row.map((cell) => cell.toLowerCase());
  const isRecords = (header: readonly string[]): boolean =>
    ["run", "type", "module", "attrname", "attrvalue"].every((name) => header.includes(name));
  const isSpreadsheet = (header: readonly string[]): boolean =>
    ["run", "repetition", "module"].every((name) => header.includes(name)) &&
    (header.includes("name") || header.indexOf("module") === header.indexOf("repetition") + 1);
  const at = rows
    .slice(0, 10)
    .map(lower)
    .findIndex((header) => isRecords(header) || isSpreadsheet(header));
  if (at < 0) return undefined;
  const header = lower(rows[at]);
  const body = rows.slice(at + 1).filter((row) => row.length > 1 || row[0]?.startsWith("****"));
  const runs = new Runs();
  if (isRecords(header)) fromRecords(header, body, runs);
  else fromSpreadsheet(header, rows[at], body, runs);
  return runs.table(delimiter);
}

export function scavetoolJson(json: unknown): Table | undefined {
  const entries = isFields(json) ? Object.entries(json) : [];
  if (
    entries.length === 0 ||
    !entries.every(([, run]) => isFields(run) && isFields(run.attributes) && isFields(run.itervars))
  )
    return undefined;
  const runs = new Runs();
  for (const [id, fields] of entries as [string, Record<string, Fields>][]) {
    const run = runs.at(id);
    run.config = String(fields.attributes.configname ?? run.config);
    run.repetition = String(fields.attributes.repetition ?? "");
    for (const [key, value] of Object.entries(fields.itervars)) run.variables.set(key, String(value));
    for (const kind of ["scalars", "statistics", "histograms", "vectors"]) {
      for (const { module, name, value, mean } of [fields[kind]].flat().filter(isFields)) {
        const result = Array.isArray(value) ? meanOf(value) : String(value ?? mean ?? "");
        run.results.push([String(module), kind === "scalars" ? String(name) : `${name}:mean`, result]);
      }
    }
  }
  return runs.table(",");
}
