// Makes observations of the values: averages the repeats, matches the pairs, and takes out what was passed over.
import { show } from "../diagnostics.js";
import { listed, place } from "./columns.js";
import { badFile } from "./file-error.js";
import { checkExtent } from "./limits.js";
import { Remedy, reading } from "./readings.js";
import type { Body, Samples, Sheet } from "./types.js";

/** How much a row counts for in a mean: its denominator, if it has one. */
export type Weights = (row: number) => number;

function keyReader(body: Body, columns: readonly number[]): (row: number) => string {
  return (r) => {
    const empty = columns.find((c) => !body.rows[r][c]);
    if (empty === undefined) return columns.map((c) => body.rows[r][c]).join("\0");
    throw badFile(`${place(body, r, empty)}: the cell is empty, so the row cannot be matched with others.`);
  };
}

/** One value for each key of each alternative: the mean of those that it has. */
function averaged({ names, samples, rows }: Samples, keyAt: (row: number) => string, weightAt: Weights): Samples {
  const groups = samples.map((sample, i) => {
    const byKey = new Map<string, { row: number; mean: number; weight: number }>();
    sample.forEach((x, n) => {
      const row = rows[i][n];
      const key = keyAt(row);
      const group = byKey.get(key) ?? { row, mean: NaN, weight: 0 };
      byKey.set(key, group);
      const weight = Number.isNaN(x) ? 0 : weightAt(row);
      if (weight === 0) return;
      group.mean = group.weight === 0 ? x : group.mean + ((x - group.mean) * weight) / (group.weight + weight);
      group.weight += weight;
    });
    return [...byKey.values()];
  });
  return {
    names,
    samples: groups.map((own) => own.map(({ mean }) => mean)),
    rows: groups.map((own) => own.map(({ row }) => row)),
  };
}

/** Entry r of every sample has the same key. The commonest keys go first, so that a sample may end early. */
function matched(
  { body, layout, settings }: Sheet,
  { names, samples, rows }: Samples,
): { samples: number[][]; unshared: number } {
  const keyAt = keyReader(body, layout.pairs);
  const holders = new Map<string, number>();
  const byKey = samples.map((sample, i) => new Map(sample.map((x, n) => [keyAt(rows[i][n]), x])));
  for (const own of byKey) for (const key of own.keys()) holders.set(key, (holders.get(key) ?? 0) + 1);
  const keys = [...holders]
    .filter(([, count]) => count === names.length || !settings.sharedItems)
    .sort((a, b) => b[1] - a[1])
    .map(([key]) => key);
  checkExtent(0, 0, keys.length * names.length);
  const keyColumns = listed(body.header, layout.pairs);
  if (keys.length === 0) throw badFile(`No value of ${keyColumns} occurs for every alternative.`);
  const aligned = byKey.map((own, i) => {
    const span = keys.slice(0, keys.findLastIndex((key) => own.has(key)) + 1);
    const lacking = span.find((key) => !own.has(key));
    if (lacking === undefined || settings.skipMissing) return span.map((key) => own.get(key) ?? NaN);
    throw new Remedy(`${show(names[i])} has no row with ${keyColumns} ${show(lacking.replaceAll("\0", ", "))}.`, [
      reading("Compare on those that all have", { sharedItems: true }),
    ]);
  });
  return { samples: aligned, unshared: holders.size - keys.length };
}

/** Without keys, entry r of every sample belongs with the others. */
function byPlace({ settings }: Sheet, { samples }: Samples): { samples: number[][]; unshared: number } {
  if (!settings.sharedItems) return { samples, unshared: 0 };
  const lengths = Float64Array.from(samples, ({ length }) => length).sort();
  return {
    samples: samples.map((sample) => sample.slice(0, lengths[0])),
    unshared: lengths[lengths.length - 1] - lengths[0],
  };
}

/** Takes the skipped values out, with their partners if the samples are paired. Says what it took. */
function withoutMissing(samples: number[][], isPaired: boolean): { samples: number[][]; skipped?: string } {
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

export const sizeOf = (samples: readonly (readonly number[])[]): number =>
  samples.reduce((n, { length }) => n + length, 0);

/** `notes` are phrases for the line on how the file was read. */
export function observationsOf(
  sheet: Sheet,
  values: Samples,
  weightAt: Weights,
  isPaired: boolean,
): { samples: number[][]; notes: string[]; skipped?: string } {
  const { body, layout } = sheet;
  const { pairs, averages } = layout;
  let found = values;
  if (averages.length > 0) found = averaged(found, keyReader(body, [...pairs, ...averages]), weightAt);
  if (pairs.length > 0) found = averaged(found, keyReader(body, pairs), averages.length > 0 ? () => 1 : weightAt);
  const { samples, unshared } = pairs.length > 0 ? matched(sheet, found) : byPlace(sheet, found);
  const [before, after] = [sizeOf(values.samples), sizeOf(found.samples)];
  const notes = [
    ...(after < before ? [`averaged ${before} values into ${after}`] : []),
    ...(unshared > 0 ? [`left out ${unshared} ${unshared === 1 ? "item" : "items"} that not all have`] : []),
  ];
  return { ...withoutMissing(samples, isPaired), notes };
}
