// The output of `go test -bench`, as in Cox and Clements, "Go Benchmark Data Format" (2016). A result is a line of a name,
// a number of iterations, and pairs of a value and a unit. A line "key: value" describes the results below it.
import { checkBenchmarks, checkExtent, checkText } from "../limits.js";
import type { Table } from "../types.js";
import { listWith } from "./json.js";
import { pathOf, timingsTable } from "./timings.js";

const NAME = /^Benchmark(?!\p{Ll})\S/u;
const RESULT = /(?:^|\s)\d+[ \t]+[\d.e+]+ +[\w-]+\/\w+(?:\s|$)/;
/** Only so much of a file is searched for the first result. */
const HEAD = 1 << 20;
/** Settings that differ from run to run, and say nothing of what was measured. */
const INCIDENTAL = /^(date|time|panic|error|warning|runstamp)$/;
const MOST_SETTINGS = 16;

interface Entry {
  name: string;
  settings: ReadonlyMap<string, string>;
  runs: { cells: string[]; hasFailed?: boolean }[];
}

function entriesIn(text: string): { entries: Entry[]; units: string[] } {
  const entries = new Map<string, Entry>();
  const units = new Map([["ns/op", 0]]);
  let settings = new Map<string, string>();
  /** Numbers each combination of settings. */
  const versions = new Map<string, number>();
  let version = 0;
  /** A benchmark that prints has its name on one line and its result on a later one. */
  let pending: string | undefined;
  let cellCount = 0;
  function add(name: string, run: Entry["runs"][0]): void {
    const key = `${version} ${name}`;
    const entry = entries.get(key) ?? { name: name.slice("Benchmark".length).replace(/^_/, ""), settings, runs: [] };
    checkBenchmarks(entries.set(key, entry).size);
    entry.runs.push(run);
    cellCount += run.cells.length;
    checkExtent(0, 0, cellCount);
    pending = undefined;
  }
  let isInHeading = true;
  for (const line of text.split(/\r\n|\n|\r/)) {
    const fields = line.trim().split(/\s+/);
    const isNamed = NAME.test(fields[0]);
    if (isNamed) pending = fields[0];
    const [iterations, ...pairs] = isNamed ? fields.slice(1) : fields;
    const isResult = /^\d+$/.test(iterations) && pairs.length > 0 && pairs.length % 2 === 0;
    if (
      pending &&
      isResult &&
      pairs.every((field, n) => n % 2 === 1 || field === "NaN" || Number.isFinite(Number(field))) &&
      (isNamed || pairs[1].includes("/"))
    ) {
      const cells: string[] = [];
      for (let n = 0; n < pairs.length; n += 2) {
        if (!units.has(pairs[n + 1])) units.set(pairs[n + 1], units.size);
        cells[units.get(pairs[n + 1]) as number] = pairs[n];
      }
      add(pending, { cells });
      isInHeading = false;
      continue;
    }
    const failed = /--- FAIL: (Benchmark\S+)/.exec(line)?.[1];
    if (failed) add(failed, { cells: [], hasFailed: true });
    // What a benchmark itself prints may look like a setting, so a new key counts only above a package's first result.
    const [, key, value] = /^(\p{Ll}[^\s\p{Lu}:]*):(?:\s+(.*))?$/u.exec(line) ?? [];
    isInHeading ||= /^(PASS|FAIL|ok)$/.test(fields[0]);
    if (
      !key ||
      INCIDENTAL.test(key) ||
      pending ||
      !(settings.has(key) || (isInHeading && settings.size < MOST_SETTINGS))
    )
      continue;
    settings = new Map(settings).set(key, (value ?? "").trim().slice(0, 200));
    const all = JSON.stringify([...settings]);
    version = versions.get(all) ?? versions.set(all, versions.size + 1).size;
  }
  return { entries: [...entries.values()], units: [...units.keys()] };
}

/** A failure is reported without the number of processors, and again for each benchmark that contains it. */
function withFailuresPlaced(entries: readonly Entry[], stemOf: (name: string) => string): Entry[] {
  const hasResults = ({ runs }: Entry): boolean => runs.some(({ hasFailed }) => !hasFailed);
  const measured = new Map(entries.filter(hasResults).map((entry) => [stemOf(entry.name), entry]));
  const parents = new Set(
    entries.flatMap(({ name }) =>
      [name.split("/")[0], name.replace(/\/[^/]*$/, "")].filter((parent) => parent !== name),
    ),
  );
  return entries.filter((entry) => {
    if (hasResults(entry)) return true;
    const same = measured.get(entry.name);
    for (const run of entry.runs) same?.runs.push(run);
    return !same && !parents.has(entry.name);
  });
}

export function go(text: string): Table | undefined {
  const head = text.slice(0, HEAD);
  const first = head.search(/^[ \t]*Benchmark[^\s\p{Ll},;"][^\s,;]*[ \t]/mu);
  if (first < 0 || !RESULT.test(head.slice(first))) return undefined;
  checkText(text, "\t");
  const found = entriesIn(text);
  const stemOf = (name: string): string => name.replace(/-\d+$/, "");
  const entries = withFailuresPlaced(found.entries, stemOf);
  if (entries.length === 0) return undefined;
  const keys = [...new Set(entries.flatMap(({ settings }) => [...settings.keys()]))];
  const varying = keys.filter((key) =>
    entries.some(({ settings }) => settings.get(key) !== entries[0].settings.get(key)),
  );
  // The last number is that of the processors, if every result has one. Otherwise it may be part of a name.
  const suffixes = new Set(
    entries.filter(({ runs }) => !runs[0].hasFailed).map(({ name }) => /-(\d+)$/.exec(name)?.[1]),
  );
  const stems = new Set(entries.map(({ name }) => stemOf(name)));
  const hasProcessors =
    suffixes.size === 1 || entries.some(({ name }) => name !== stemOf(name) && stems.size < entries.length);
  const benchmarks = entries.map(({ name, settings, runs }) => {
    const stem = hasProcessors ? stemOf(name) : name;
    const { family, parameters } = pathOf(stem);
    const own = varying.map((key) => [key, settings.get(key) ?? ""]);
    const hasVariants = Object.values(parameters).some((value) => !/^\d/.test(String(value)));
    return {
      name: [suffixes.size === 1 ? stem : name, ...own.map((pair) => pair.join("="))].join(" "),
      family,
      group: hasVariants ? family : "",
      parameters: {
        ...Object.fromEntries(own),
        ...parameters,
        ...(hasProcessors && suffixes.size > 1 && { procs: name.slice(stem.length + 1) || "1" }),
      },
      runs,
    };
  });
  return timingsTable("Go benchmarks", benchmarks, [], found.units);
}

/** `go test -json` has the same text, in pieces, with those of several packages interleaved. */
export function goEvents(json: unknown): Table | undefined {
  const events = listWith(json, "Action");
  if (!events) return undefined;
  const byPackage = new Map<unknown, string>();
  for (const { Package, Output = "" } of events) byPackage.set(Package, `${byPackage.get(Package) ?? ""}${Output}`);
  return go([...byPackage.values()].join("\n"));
}
