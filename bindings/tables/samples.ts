// Gathers each alternative's values from the cells, in each layout.
import { type FileReading, show } from "../diagnostics.js";
import { uncalculated } from "./cells.js";
import { headsGroups, place, references, tally, UNCALCULATED, unexplained, withRole } from "./columns.js";
import { badFile } from "./file-error.js";
import { checkWidth, composed } from "./grid.js";
import { checkExtent } from "./limits.js";
import { onlyRowsWith } from "./offers.js";
import { Question, Remedy, reading } from "./readings.js";
import type { Samples, Sheet } from "./types.js";

/** NaN passes over the value. */
export type ValueReader = (row: number, column: number) => number;

/** The apostrophe that `csvCell` puts before what a spreadsheet would take for a formula. */
const GUARDED = /^'(?=[=+\-@])/;

/** Each alternative's rows. Several factors give names such as "cranes=2 rule=fifo". */
function rowsByName({ table, body, columns, layout: { names, width } }: Sheet): Map<string, number[]> {
  const { rows, start, header } = body;
  function part(r: number, c: number): string {
    if (rows[r][c] === UNCALCULATED) throw uncalculated(body, r, c);
    return composed((rows[r][c] ?? "").replace(GUARDED, "").replaceAll("\u00a0", " "));
  }
  const byName = new Map<string, number[]>();
  const isSparse = names.length === 1 && headsGroups(body, columns, names[0]);
  let above = "";
  for (let r = start; r < rows.length; r++) {
    if (rows[r].length === 0) continue;
    checkWidth(rows[r], r, header.length || Math.min(width, rows[start].length || width));
    const written =
      names.length === 1 && !(table.spellsNames && /^[\d.+-]/.test(rows[r][names[0]] ?? ""))
        ? part(r, names[0])
        : names.flatMap((c) => (rows[r][c] ? [`${header[c] || c + 1}=${part(r, c)}`] : [])).join(" ");
    const name = written || (isSparse ? above : "");
    above = name;
    if (!name) throw badFile(`${place(body, r, names[0])}: the alternative's name is missing.`);
    const own = byName.get(name);
    if (own) own.push(r);
    else byName.set(name, [r]);
  }
  if (byName.size === 0) throw badFile("The file has a header but no observations.");
  return byName;
}

/** How to leave one row for each alternative, by the column with the fewest values that tells its rows apart. */
function waysToPart(sheet: Sheet, groups: readonly number[][]): FileReading[] {
  const { rows, header } = sheet.body;
  const cellsOf = (own: readonly number[], c: number): string[] => own.map((r) => rows[r][c] ?? "");
  const all = groups.flat().sort((a, b) => a - b);
  const [best] = [...withRole(header, sheet.table.roles, "parameters"), ...unexplained(sheet)]
    .map((c) => ({ c, levels: [...tally(cellsOf(all, c))] }))
    .filter(({ c, levels }) => levels.length < all.length && groups.some((own) => new Set(cellsOf(own, c)).size > 1))
    .sort((a, b) => a.levels.length - b.levels.length);
  if (!best) return [];
  const { c, levels } = best;
  const values = levels.filter(([, count]) => count > 1).map(([value]) => value);
  // In rounds that each keep fewer, as in successive halving, the last is the one that counts.
  const areRounds = levels.every(
    ([value, count], n) => n === 0 || (count < levels[n - 1][1] && Number(value) > Number(levels[n - 1][0])),
  );
  if (areRounds) return onlyRowsWith(header, c, values.slice(-1));
  const nameColumn = references(header, [...sheet.layout.names, c]);
  return [
    ...onlyRowsWith(header, c, values.slice(0, 7)),
    reading(`Name them by ${show(header[c])} too`, { nameColumn }),
  ];
}

/** Whether a sample that ends early is missing its last values too. It is if it has gaps before them. */
const lacksEnd = ({ settings }: Sheet, sample: readonly number[]): boolean =>
  Boolean(settings.skipMissing) && !settings.keepUnmeasured && sample.some(Number.isNaN);

/** Fills those samples up to the longest with values that are passed over. */
function fillEnds(sheet: Sheet, samples: number[][]): void {
  const longest = samples.reduce((most, { length }) => Math.max(most, length), 0);
  const short = samples.filter((sample) => lacksEnd(sheet, sample));
  checkExtent(0, 0, short.length * longest);
  for (const sample of short) while (sample.length < longest) sample.push(NaN);
}

/** In the layout of rows, a row may end early. */
function readByName(sheet: Sheet, read: ValueReader): Samples {
  const { body, layout } = sheet;
  const byName = rowsByName(sheet);
  const [names, rows] = [[...byName.keys()], [...byName.values()]];
  const twice = layout.kind === "long" ? -1 : rows.findIndex((own) => own.length > 1);
  if (twice >= 0) {
    throw new Question(
      `${body.rowName(rows[twice][1])}: ${show(names[twice])} has a row already, and each alternative needs just one.`,
      waysToPart(sheet, rows),
    );
  }
  if (layout.kind !== "rows")
    return { names, rows, samples: rows.map((own) => own.map((r) => read(r, layout.values[0]))) };
  const samples = rows.map(([r]) =>
    layout.values.slice(0, layout.values.findLastIndex((c) => body.rows[r][c]) + 1).map((c) => read(r, c)),
  );
  fillEnds(sheet, samples);
  return { names, samples, rows: samples.map((sample, i) => sample.map(() => rows[i][0])) };
}

function wideNames({ body, layout }: Sheet): string[] {
  const { header, start } = body;
  const seen = new Set<string>();
  for (const c of layout.values) {
    const name = header.length > 0 ? composed(header[c]) : `column ${c + 1}`;
    if (!name) throw badFile(`${place(body, start - 1, c)}: this column has no name.`);
    if (seen.has(name)) throw badFile(`${place(body, start - 1, c)}: two columns have this name.`);
    seen.add(name);
  }
  return [...seen];
}

/** A column may end early. */
function readWide(sheet: Sheet, read: ValueReader): Samples {
  const { body, layout, settings } = sheet;
  const { rows, start } = body;
  const names = wideNames(sheet);
  if (names.length === 0) throw badFile("No column holds observations.");
  const samples = names.map((): number[] => []);
  const sampleAt = new Map(layout.values.map((c, i) => [c, samples[i]]));
  const filled: number[] = [];
  let gaps = 0;
  for (let r = start; r < rows.length; r++) {
    checkWidth(rows[r], r, layout.width);
    let any = false;
    for (let c = 0; c < rows[r].length; c++) {
      const sample = sampleAt.get(c);
      if (!sample || rows[r][c] === "") continue;
      if (sample.length < filled.length && !settings.skipMissing) {
        throw new Remedy(
          `${place(body, filled[sample.length], c)}: the cell is empty, but there are values below it.`,
          [reading("Pass over such cells", { skipMissing: true })],
        );
      }
      gaps += filled.length - sample.length;
      checkExtent(0, 0, gaps);
      while (sample.length < filled.length) sample.push(NaN);
      sample.push(read(r, c));
      any = true;
    }
    if (any) filled.push(r);
  }
  fillEnds(sheet, samples);
  return {
    names,
    samples,
    rows: samples.map(({ length }) => (length === filled.length ? filled : filled.slice(0, length))),
  };
}

export function gather(sheet: Sheet, read: ValueReader): Samples {
  return sheet.layout.kind === "wide" ? readWide(sheet, read) : readByName(sheet, read);
}
