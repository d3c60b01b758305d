// Gathers each alternative's observations from the cells, in each layout. A skipped cell is NaN until `withoutMissing`.
import type { Summary } from "../analysis/types.js";
import { show } from "../diagnostics.js";
import { listed, place } from "./columns.js";
import { badFile } from "./file-error.js";
import { checkWidth, composed } from "./grid.js";
import { checkExtent } from "./limits.js";
import type { Body, Layout, Samples } from "./types.js";

export type CellReader = (row: number, column: number) => number;

/** The apostrophe that `csvCell` puts before what a spreadsheet would take for a formula. */
const GUARDED = /^'(?=[=+\-@])/;

/** Visits each row of data with its alternative's name. Several factors give "cranes=2 rule=fifo". */
function eachNamedRow(body: Body, { names, width }: Layout, visit: (row: number, name: string) => void): void {
  const { rows, start, header } = body;
  const part = (r: number, c: number): string =>
    composed((rows[r][c] ?? "").replace(GUARDED, "").replaceAll("\u00a0", " "));
  let isEmpty = true;
  for (let r = start; r < rows.length; r++) {
    if (rows[r].length === 0) continue;
    checkWidth(rows[r], r, header.length || Math.min(width, rows[start].length || width));
    const name =
      names.length === 1
        ? part(r, names[0])
        : names.flatMap((c) => (rows[r][c] ? [`${header[c] || c + 1}=${part(r, c)}`] : [])).join(" ");
    if (!name) throw badFile(`${place(body, r, names[0])}: the alternative's name is missing.`);
    visit(r, name);
    isEmpty = false;
  }
  if (isEmpty) throw badFile("The file has a header but no observations.");
}

/** The long layout, and the layout of rows, where a row may end early. */
export function readByName(body: Body, layout: Layout, read: CellReader): Samples {
  const byName = new Map<string, number[]>();
  eachNamedRow(body, layout, (r, name) => {
    const sample = byName.get(name) ?? [];
    if (sample.length === 0) byName.set(name, sample);
    else if (layout.kind === "rows")
      throw badFile(
        `${body.rowName(r)}: ${show(name)} has a row already. Tell them apart with another \`nameColumn\`.`,
      );
    const end = layout.kind === "rows" ? layout.values.findLastIndex((c) => body.rows[r][c]) + 1 : 1;
    for (let i = 0; i < end; i++) sample.push(read(r, layout.values[i]));
  });
  return { names: [...byName.keys()], samples: [...byName.values()] };
}

/** Entry r of every sample has the same key. The commonest keys go first, so that a sample may end early. */
export function readPairs(body: Body, layout: Layout, read: CellReader, skipMissing: boolean): Samples {
  const byName = new Map<string, Map<string, number>>();
  const holders = new Map<string, number>();
  const keyColumns = listed(body.header, layout.pairs);
  eachNamedRow(body, layout, (r, name) => {
    const empty = layout.pairs.find((c) => !body.rows[r][c]);
    if (empty !== undefined) throw badFile(`${place(body, r, empty)}: the cell is empty, so the row cannot be paired.`);
    const key = layout.pairs.map((c) => body.rows[r][c]).join(", ");
    const own = byName.get(name) ?? new Map<string, number>();
    if (own.has(key)) {
      throw badFile(
        `${body.rowName(r)}: ${show(name)} already has a row with ${keyColumns} ${show(key)}. Tell them apart with another \`pairColumn\` or \`nameColumn\`, or use \`where\`.`,
      );
    }
    byName.set(name, own.set(key, read(r, layout.values[0])));
    holders.set(key, (holders.get(key) ?? 0) + 1);
  });
  checkExtent(0, 0, holders.size * byName.size);
  const keys = [...holders].sort((a, b) => b[1] - a[1]).map(([key]) => key);
  const samples = [...byName].map(([name, own]) => {
    const span = keys.slice(0, keys.findLastIndex((key) => own.has(key)) + 1);
    if (span.length === own.size || skipMissing) return span.map((key) => own.get(key) ?? NaN);
    throw badFile(
      `${show(name)} has no row with ${keyColumns} ${show(span.find((key) => !own.has(key)))}. \`skipMissing\` leaves that one out for all.`,
    );
  });
  return { names: [...byName.keys()], samples };
}

function wideNames(body: Body, { values }: Layout): string[] {
  const { header, start } = body;
  const seen = new Set<string>();
  for (const c of values) {
    const name = header.length > 0 ? composed(header[c]) : `column ${c + 1}`;
    if (!name) throw badFile(`${place(body, start - 1, c)}: this column has no name.`);
    if (seen.has(name)) throw badFile(`${place(body, start - 1, c)}: two columns have this name.`);
    seen.add(name);
  }
  return [...seen];
}

/** A column may end early. */
export function readWide(body: Body, layout: Layout, read: CellReader, skipMissing: boolean): Samples {
  const { rows, start } = body;
  const names = wideNames(body, layout);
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
      if (sample.length < filled.length && !skipMissing) {
        throw badFile(
          `${place(body, filled[sample.length], c)}: the cell is empty, but there are values below it. \`skipMissing\` passes over such cells.`,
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
  return { names, samples };
}

export function readSummaries(body: Body, layout: Layout, read: CellReader): Samples & { summaries: Summary[] } {
  const byName = new Map<string, Summary>();
  const [countColumn, sdColumn] = layout.spread;
  eachNamedRow(body, layout, (r, name) => {
    if (byName.has(name)) {
      throw badFile(
        `${body.rowName(r)}: ${show(name)} has a summary already. Tell them apart with another \`nameColumn\`, or use \`where\`.`,
      );
    }
    const [mean, count, sd] = [layout.values[0], countColumn, sdColumn].map((c) => read(r, c));
    if (!Number.isInteger(count) || count < 1)
      throw badFile(`${place(body, r, countColumn)}: a count must be a whole number, at least 1.`);
    if (sd < 0) throw badFile(`${place(body, r, sdColumn)}: a standard deviation cannot be negative.`);
    byName.set(name, { count, mean, variance: sd * sd });
  });
  return { names: [...byName.keys()], samples: Array.from(byName, () => []), summaries: [...byName.values()] };
}

/** Takes the skipped cells out, with their partners if the samples are paired. Says what it took. */
export function withoutMissing(samples: number[][], isPaired: boolean): { samples: number[][]; skipped?: string } {
  const entries = new Set<number>();
  let missing = 0;
  for (const sample of samples) {
    sample.forEach((x, r) => {
      if (!Number.isNaN(x)) return;
      missing++;
      entries.add(r);
    });
  }
  if (missing === 0) return { samples };
  return {
    samples: samples.map((sample) => sample.filter((x, r) => (isPaired ? !entries.has(r) : !Number.isNaN(x)))),
    skipped: `skipped ${missing} missing ${missing === 1 ? "value" : "values"}${isPaired ? " and those paired with them" : ""}`,
  };
}
