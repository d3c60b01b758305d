// Joins several files into one table, with a column that names each row's file.
import { failure, SelectBestError, show } from "../diagnostics.js";
import { bodyOf } from "./body.js";
import { isNumberLike, tally } from "./columns.js";
import { badFile } from "./file-error.js";
import { opened } from "./formats/index.js";
import { findHeader, keyOf, trimmed } from "./grid.js";
import { checkExtent, checkFileSize } from "./limits.js";
import { looksNumeric } from "./numbers.js";
import { Question, Remedy } from "./readings.js";
import type { Body, NamedFile, Roles, Settings, Table } from "./types.js";
import { differingUnits, factorBetween, unitOfHeader } from "./units.js";

/** Paths without the folders that all share, and without extensions unless those tell them apart. */
function shortNames(paths: readonly string[]): string[] {
  const parts = paths.map((path) => path.split(/[\\/]/));
  let shared = 0;
  while (parts.every((own) => shared < own.length - 1 && own[shared] === parts[0][shared])) shared++;
  const names = parts.map((own) => own.slice(shared).join("/"));
  const stems = names.map((name) => name.replace(/(?<=[^/])\.[a-z]\w*$/i, ""));
  const twice = [...tally(names)].find(([, count]) => count > 1);
  if (twice) throw badFile(`${twice[0]} is given twice. Each file needs a name of its own.`);
  return new Set(stems).size === stems.length ? stems : names;
}

function inFile<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const Kind = error instanceof Remedy ? Remedy : Question;
    if (error instanceof Question) throw new Kind(`${name}: ${error.problem}`, error.candidates, error.closing);
    throw error instanceof SelectBestError ? failure(error.code as "invalid-file", `${name}: ${error.message}`) : error;
  }
}

/** A single column is the observations, whatever it is called, and needs no header. `written` is the file's own header. */
function partOf(table: Table, options: Settings): Body & { written: string[] } {
  const settings = { ...table.known, ...options, where: [] };
  const first = table.rows[findHeader(table, settings)] ?? [];
  const isBare = settings.headerRow === undefined && first.length === 1 && isNumberLike(first[0]);
  const body = bodyOf(table, isBare ? { ...settings, headerRow: 0 } : settings);
  const isSingle = !options.valueColumn && (body.header.length === 1 || isBare);
  return { ...body, written: body.header, header: isSingle ? ["value"] : body.header };
}

/** What headers are matched by: their text in any case, or without the unit where the files differ in that. */
function matcherOf(headers: readonly string[][]): (name: string) => string {
  const holders = tally(headers.flatMap((own) => [...new Set(own.map((name) => name.toLowerCase()))]));
  const firstByStem = new Map<string, { key: string; unit: string }>();
  return (name) => {
    const key = name.toLowerCase();
    const found = holders.get(key) === headers.length ? undefined : unitOfHeader(name);
    if (!found) return key;
    const first = firstByStem.get(found.stem) ?? { key, unit: found.unit };
    firstByStem.set(found.stem, first);
    const isSame = factorBetween(found.unit, first.unit) === 1 || differingUnits([first.key, name]);
    return isSame && factorBetween(found.unit, first.unit) > 0 ? first.key : key;
  };
}

function joinedRoles(tables: readonly Table[]): Roles {
  const all = (role: Exclude<keyof Roles, "status">): string[] => [
    ...new Set(tables.flatMap(({ roles }) => roles?.[role] ?? [])),
  ];
  const naming = [...new Set(tables.flatMap(({ known, roles }) => known?.nameColumn ?? roles?.naming ?? []))];
  return {
    ...{ parameters: all("parameters"), quantities: all("quantities"), own: all("own") },
    ...{ outputs: all("outputs"), metrics: all("metrics"), poolable: all("poolable") },
    naming,
    tasks: tables[0].isBenchmark ? naming : [],
    status: tables.find(({ roles }) => roles?.status)?.roles?.status,
  };
}

function joined(names: readonly string[], tables: readonly Table[], options: Settings): Table {
  const [first] = tables;
  const odd = tables.findIndex(({ format, roles }) => (roles || first.roles) && format !== first.format);
  if (odd >= 0) throw badFile(`${names[0]} is from ${first.format}, but ${names[odd]} is not of that kind.`);
  const bodies = tables.map((table, n) => inFile(names[n], () => partOf(table, options)));
  // Columns are matched by header. The file's name goes last, so that the others keep their numbers.
  const header: string[] = [];
  const indices = new Map<string, number>();
  const aliases = new Map<string, string>();
  const keyFor = matcherOf(bodies.map((body) => body.header));
  const places = bodies.map(({ header: own, rows, start }) => {
    const width = own.length || rows.slice(start).reduce((most, { length }) => Math.max(most, length), 0);
    const seen = new Set<string>();
    return Array.from({ length: width }, (_, c) => {
      const name = own[c] ?? `column ${c + 1}`;
      const key = name === "" || seen.has(keyFor(name)) ? `\0${c}` : keyFor(name);
      seen.add(key);
      if (!indices.has(key)) indices.set(key, header.push(name) - 1);
      const at = indices.get(key) as number;
      if (!key.startsWith("\0") && key !== name.toLowerCase()) aliases.set(name.toLowerCase(), header[at]);
      return at;
    });
  });
  checkExtent(bodies.length, header.length);
  // For each column, what each file calls it. Units that differ go into the cells, which are then converted.
  const called = header.map(() => bodies.map(() => ""));
  for (const [n, own] of places.entries())
    for (const [c, at] of own.entries()) called[at][n] = bodies[n].written[c] ?? "";
  const units = called.map(differingUnits);
  const renamed = called.flatMap((own) => {
    const all = [...new Map(own.filter(Boolean).map((name) => [name.toLowerCase(), name])).values()];
    return all.length > 1 ? [`took ${all.slice(0, 4).map(show).join(", ")} for one column`] : [];
  });
  const file = header.some((name) => keyOf(name) === "file") ? "source file" : "file";
  const rows = [[...header, file]];
  const origins: [part: number, row: number][] = [[0, bodies[0].start - 1]];
  for (const [n, body] of bodies.entries()) {
    const before = rows.length;
    for (let r = body.start; r < body.rows.length; r++) {
      if (body.rows[r].length === 0) continue;
      if (body.rows[r].length > places[n].length)
        throw badFile(`${names[n]}: ${body.rowName(r)} has a cell with no header above it.`);
      checkExtent(rows.length + 1, header.length + 1);
      const row = [...header.map(() => ""), names[n]];
      for (const [c, cell] of body.rows[r].entries()) {
        const unit = units[places[n][c]]?.[n];
        row[places[n][c]] = unit && looksNumeric(cell) ? `${cell} ${unit}` : cell;
      }
      rows.push(trimmed(row));
      origins.push([n, r]);
    }
    if (rows.length === before) throw badFile(`${names[n]} has no observations.`);
  }
  const { nameColumn: _, ...known } = first.known ?? {};
  const roles = joinedRoles(tables);
  const diagnostics = new Map(tables.flatMap((table) => table.diagnostics ?? []).map((one) => [one.code, one]));
  return {
    ...first,
    format: `${tables.length} files (${first.format})`,
    rows,
    known: { ...known, headerRow: 1 },
    roles: { ...roles, naming: [file, ...(roles.naming ?? [])], parameters: [file, ...(roles.parameters ?? [])] },
    isFromRun: tables.some(({ isFromRun }) => isFromRun),
    isJoined: true,
    aliases,
    notes: [...(first.notes ?? []), ...renamed.slice(0, 4)],
    diagnostics: [...diagnostics.values()],
    rowName: (index) => `${names[origins[index][0]]}: ${bodies[origins[index][0]].rowName(origins[index][1])}`,
  };
}

/** The limits on size hold for all the files together. */
export async function openedTogether(files: readonly NamedFile[]): Promise<(options: Settings) => Table> {
  checkFileSize(files.reduce((sum, { content }) => sum + content.length, 0));
  const names = shortNames(files.map(({ name }) => name));
  const readers = await Promise.all(files.map(({ content }) => opened(content)));
  return (options) =>
    joined(
      names,
      readers.map((read, n) => inFile(names[n], () => read(options))),
      options,
    );
}
