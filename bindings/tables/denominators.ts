// Finds a column that the values should be divided by: the visitors behind conversions, or the iterations behind a time.
import { type Diagnostic, diagnostic, type FileReading, show } from "../diagnostics.js";
import { countsUp, isNumberLike, listed, references, unexplained } from "./columns.js";
import {
  isCounterHeader,
  isMissesHeader,
  isQuantityHeader,
  isSpreadHeader,
  isTrialsHeader,
  wordsOf,
} from "./headers.js";
import { parseNumber, wholeOf } from "./numbers.js";
import { Question, reading } from "./readings.js";
import type { Column, Decimal, Layout, Samples, Sheet } from "./types.js";

/** More columns than this are not tried against each other. */
const MOST_PAIRED = 12;
/** A column explains the values if their ratios to it vary this much less than they do. */
const STEADIER = 0.7;
const PROPORTIONAL = 0.25;
/** In standard errors. */
const CLEAR = 3;

/** A few words among the counts are errors to report later. */
const holdsCounts = ({ header, cells, kind }: Column): boolean =>
  kind === "numbers" &&
  cells.length > 0 &&
  cells.every((cell) => wholeOf(cell) >= 0 || !isNumberLike(cell)) &&
  !(cells.length > 1 && countsUp(cells)) &&
  (!isCounterHeader(header) || isTrialsHeader(header ?? ""));

const isCount = (header: string): boolean =>
  wordsOf(header).some((word) => /^(count|num|n|iterations|iters|loops|ops|operations|requests|errors)$/.test(word));
const isExposure = (header: string): boolean =>
  wordsOf(header).some((word) => /^(hours|days|weeks|exposure|km|miles|population|area|hectares)$/.test(word));
/** Such as "time", which may be a whole number but counts nothing. */
const isMeasurement = (header: string): boolean => isQuantityHeader(header) && !isCount(header);

/** Whether no row has more in one column than in the other, and some have less. */
function isWithin({ body: { rows, start } }: Sheet, part: number, whole: number): boolean {
  let isLess = false;
  for (let r = start; r < rows.length; r++) {
    const gap = wholeOf(rows[r][whole]) - wholeOf(rows[r][part]);
    if (gap < 0) return false;
    isLess ||= gap > 0;
  }
  return isLess;
}

const hasRowPerName = ({ body: { rows, start }, layout }: Sheet): boolean => {
  const names = rows
    .slice(start)
    .flatMap((row) => (row.length > 0 ? [layout.names.map((c) => row[c]).join("\0")] : []));
  return new Set(names).size === names.length;
};

/** The ways to read the table as successes out of trials. `isNamed` says that a header calls them trials. */
function countings(sheet: Sheet): { values: number[]; trials: number[]; isNamed: boolean }[] {
  const { body, columns, layout } = sheet;
  const { header } = body;
  const spare = unexplained(sheet);
  const counts = spare.filter((c) => holdsCounts(columns[c]));
  const isDivided = layout.kind !== "long" || layout.trials.length + layout.per.length > 0;
  if (isDivided || counts.length > MOST_PAIRED || spare.some((c) => isSpreadHeader(header[c]))) return [];
  const successes = layout.values.length > 0 ? layout.values.filter((c) => holdsCounts(columns[c])) : counts;
  const found = successes.flatMap((value) =>
    counts.flatMap((c) => {
      if (c === value || isMeasurement(header[value])) return [];
      if (isMissesHeader(header[c]) && !counts.some((other) => isTrialsHeader(header[other])))
        return [{ values: [value], trials: [value, c], isNamed: false }];
      if (isMissesHeader(header[value]) && !isTrialsHeader(header[c])) return [];
      return isWithin(sheet, value, c) ? [{ values: [value], trials: [c], isNamed: isTrialsHeader(header[c]) }] : [];
    }),
  );
  return found.some(({ isNamed }) => isNamed)
    ? found.filter(({ isNamed }) => isNamed)
    : hasRowPerName(sheet)
      ? found
      : [];
}

/** The columns of a plain table of variants, visitors and conversions. It may also have their rate, and dates. */
export function plainCounts(sheet: Sheet): Pick<Layout, "values" | "trials"> | undefined {
  const [only, ...more] = countings(sheet);
  if (!only?.isNamed || more.length > 0) return undefined;
  const { values, trials } = only;
  const isOtherResult = (c: number): boolean => {
    const { kind, header = "", cells } = sheet.columns[c];
    return (
      kind === "numbers" &&
      cells.length > 0 &&
      !isCounterHeader(header) &&
      !/rate|%|^cv?r$|^ctr$/i.test(header) &&
      !cells[0].endsWith("%")
    );
  };
  return unexplained(sheet).some((c) => c !== values[0] && c !== trials[0] && isOtherResult(c))
    ? undefined
    : { values, trials };
}

function outOf(header: readonly string[], { values, trials }: Pick<Layout, "values" | "trials">): FileReading {
  return reading(`${listed(header, values)} out of ${trials.map((c) => show(header[c])).join(" plus ")}`, {
    valueColumn: references(header, values),
    trialsColumn: references(header, trials),
  });
}

export function countReadings(sheet: Sheet): FileReading[] {
  return countings(sheet).map((counting) => outOf(sheet.body.header, counting));
}

interface Moments {
  mean: number;
  variance: number;
  /** The variance of the mean. */
  error: number;
}

function momentsOf(values: readonly number[]): Moments {
  const mean = values.reduce((a, b) => a + b, 0) / values.length;
  const variance = values.reduce((sum, x) => sum + (x - mean) ** 2, 0) / Math.max(1, values.length - 1);
  return { mean, variance, error: variance / values.length };
}

const isClearlyAbove = (a: Moments, b: Moments): boolean => a.mean - b.mean > CLEAR * Math.sqrt(a.error + b.error);
const highest = (all: readonly Moments[], sign: number): number =>
  all.reduce((best, { mean }, i) => (sign * mean > sign * all[best].mean ? i : best), 0);

/** What dividing by a column would do. */
interface Effect {
  /** Whether the ratios vary less than the values; and whether they hardly vary within an alternative. */
  isSteadier: boolean;
  isProportional: boolean;
  /** Whether another alternative leads then; and whether it is clearly ahead. */
  changes: boolean;
  changesClearly: boolean;
}

/** Undefined if the column cannot be a denominator, or is much the same for all. */
function effectOf(
  { body, settings }: Sheet,
  { samples, rows }: Samples,
  c: number,
  decimal: Decimal,
): Effect | undefined {
  const pairs = samples.map((sample, i) =>
    sample
      .map((x, n) => [x, parseNumber(body.rows[rows[i][n]][c] ?? "", decimal)])
      .filter(([x, size]) => !Number.isNaN(x) && size > 0),
  );
  if (pairs.some((own) => own.length < 2)) return undefined;
  const [values, sizes, ratios] = [
    ([x]: number[]) => x,
    ([, size]: number[]) => size,
    ([x, size]: number[]) => x / size,
  ].map((part) => pairs.map((own) => own.map(part)));
  const [ofValues, ofSizes, ofRatios] = [values, sizes, ratios].map((all) => all.map(momentsOf));
  const [largest, smallest] = [highest(ofSizes, 1), highest(ofSizes, -1)];
  if (!isClearlyAbove(ofSizes[largest], ofSizes[smallest]) || ofValues[largest].mean < ofValues[smallest].mean)
    return undefined;
  const spread = (all: readonly Moments[]): number =>
    all.reduce((sum, { mean, variance }) => sum + Math.sqrt(variance) / Math.abs(mean), 0);
  const isSteadier =
    spread(ofRatios) < STEADIER * spread(ofValues) ||
    spread([momentsOf(ratios.flat())]) < STEADIER * spread([momentsOf(values.flat())]);
  const signs = settings.goal ? [settings.goal === "max" ? 1 : -1] : [1, -1];
  const leaders = signs.map((sign) => [ofRatios[highest(ofValues, sign)], ofRatios[highest(ofRatios, sign)]]);
  return {
    isSteadier,
    isProportional: spread(ofRatios) < PROPORTIONAL * spread(ofValues),
    changes: leaders.some(([before, after]) => before !== after),
    changesClearly: leaders.some(([before, after]) => isClearlyAbove(before, after) || isClearlyAbove(after, before)),
  };
}

/** Asks, if dividing by a likely denominator would change the leader. Otherwise it may warn. */
export function checkDenominators(sheet: Sheet, found: Samples, decimal: Decimal): Diagnostic[] {
  const { body, columns, layout, settings } = sheet;
  const { header } = body;
  if (
    layout.kind !== "long" ||
    layout.trials.length + layout.per.length + layout.counts.length > 0 ||
    found.names.length < 2
  )
    return [];
  const [value] = layout.values;
  const isCounted = holdsCounts(columns[value]);
  const exposes = (c: number): boolean => isCounted && columns[c].kind === "numbers" && isExposure(header[c]);
  const spare = unexplained(sheet).filter((c) => holdsCounts(columns[c]) || exposes(c));
  if (spare.length === 0) return [];
  if (found.samples.every(({ length }) => length === 1)) {
    const isRate = found.samples.every(([x]) => x % 1 !== 0 && x <= 100);
    const ofRates = isRate
      ? spare.filter((c) => isTrialsHeader(header[c])).map((c) => outOf(header, { values: [value], trials: [c] }))
      : [];
    const readings = [...countReadings(sheet), ...ofRates];
    if (readings.length === 0 || settings.layout) return [];
    throw new Question(
      "Each alternative has a single row, which can be compared only if it counts successes.",
      readings,
    );
  }
  for (const c of spare) {
    const effect = effectOf(sheet, found, c, decimal);
    if (!effect) continue;
    const isPart = isCounted && !exposes(c) && isWithin(sheet, value, c);
    const isNamed = isTrialsHeader(header[c]) || isCount(header[c]) || exposes(c);
    // A rate or a mean has been divided already, and another measurement may rise with this one.
    const isLikely = isNamed
      ? effect.isSteadier || exposes(c) || (isPart && isTrialsHeader(header[c]))
      : effect.isSteadier && effect.changesClearly && !isQuantityHeader(header[c]);
    if (!isLikely) continue;
    const [name] = references(header, [c]);
    const problem = `${listed(header, [value])} grows with ${show(header[c])}, which differs between the alternatives. So one may lead only because of that.`;
    const readings = [
      ...(isPart ? [reading(`They are successes out of ${show(header[c])}`, { trialsColumn: [name] })] : []),
      reading(`Divide each by ${show(header[c])}`, { perColumn: name }),
    ];
    if (effect.changes && (isNamed || isPart || effect.isProportional) && !settings.layout)
      throw new Question(problem, readings, "If the totals are what matters, name that column with `ignoreColumn`.");
    return [diagnostic("likely-denominator", problem, { doubt: true, readings })];
  }
  return [];
}
