// Finds the rows that close a list of alternatives by summing it up. A label alone proves nothing, since an alternative
// may be called Total or Mean: the row's numbers must also be those statistics of the rows above.
import { isSummary, MOST_CLOSING, type Statistic, type Summaries, summariesOf } from "./footers.js";
import { keyOf } from "./grid.js";
import { isCounterHeader } from "./headers.js";
import { type Decimal, isMissing, parseNumber } from "./numbers.js";

const LABELS: Readonly<Record<Statistic, RegExp>> = {
  total:
    /^((grand|sub)?total(s|e|es|t)?|sums?|overall|totaal|totaux|summ[ae]|somm[ae]|s[ou]ma|(ins)?gesamt(summe|ergebnis)?|razem|celkem|toplam|yhteensä|итого?|всего|сумма|合計|総計|合计|总计|합계)$/,
  mean: /^(means?|averages?|avg|overall|mittel(wert)?|durchschnitt|moyenne|m[eé]dia|promedio|gemiddelde?|średnia|среднее|平均|평균)$/,
  median: /^(mediana?|m[eé]diane)$/,
  deviation: /^(sd|std|stdev|stddev|deviation)$/,
  least: /^(min|minimum)$/,
  greatest: /^(max|maximum)$/,
  count: /^(n|count)$/,
};
/** With fewer rows above, an alternative may well be their sum or lie midway between them. */
const LEAST_ABOVE = 3;

interface Column {
  cells: string[];
  /** Absent unless every cell is a number. */
  numbers?: { values: number[]; decimal: Decimal; summaries: Summaries };
}

/** A row may be sure to be a summary, or only likely; an "extra" such as Max is one only beside a sure one. */
type Verdict = "sure" | "likely" | "extra" | undefined;

const bare = (cell: string): string => cell.replace(/[%\p{Sc}]/gu, "").trim();
const isBlank = (cell: string): boolean => isMissing(cell) || /^[–—]$/.test(cell);

/** Parses a column once, and then gives its part above any row. */
function columnAbove(cells: readonly string[], marks: readonly Decimal[]): (end: number) => Column {
  const readings = marks.map((decimal) => {
    const values: number[] = [];
    for (const cell of cells) {
      const value = parseNumber(bare(cell), decimal);
      if (!Number.isFinite(value)) break;
      values.push(value);
    }
    return { values, decimal };
  });
  return (end) => {
    const reading = readings.find(({ values }) => values.length >= end);
    const values = reading?.values.slice(0, end) ?? [];
    return { cells: cells.slice(0, end), numbers: reading && { ...reading, values, summaries: summariesOf(values) } };
  };
}

/** Whether some two columns are not in proportion. Then it is no one coincidence that both add up. */
function areIndependent([first, ...others]: readonly number[][]): boolean {
  const total = (values: readonly number[]): number => values.reduce((a, b) => a + b);
  return others.some((values) => {
    const ratio = total(values) / total(first);
    return values.some((x, r) => Math.abs(x - ratio * first[r]) > 1e-9 * Math.abs(x));
  });
}

function verdictOn(row: readonly string[], columns: readonly Column[], header: readonly string[]): Verdict {
  const figures: { values: number[]; varies: boolean; is(statistic: Statistic): boolean }[] = [];
  const words: string[] = [];
  /** Whether it lacks the name or number that every row above has. */
  let isUnnamed = false;
  /** Cells that repeat a setting such as "fifo", as a real alternative's do. */
  let settings = 0;
  for (const [c, { cells, numbers }] of columns.entries()) {
    const cell = row[c] ?? "";
    const value = numbers ? parseNumber(bare(cell), numbers.decimal) : NaN;
    if (numbers && Number.isFinite(value)) {
      const { values, summaries, decimal } = numbers;
      const places = bare(cell).split(decimal === "point" ? "." : ",")[1]?.length ?? 0;
      const is = (statistic: Statistic): boolean => isSummary(value, statistic, summaries, places);
      figures.push({ values, varies: summaries.least < summaries.greatest, is });
      continue;
    }
    const lacksKey = numbers ? isCounterHeader(header[c]) : isBlank(cell) && words.length === 0;
    isUnnamed ||= lacksKey && !cells.includes("") && new Set(cells).size === cells.length;
    if (isBlank(cell)) continue;
    if (cells.includes(cell)) settings++;
    else words.push(...cell.split(/[\s(]+/).map(keyOf), keyOf(cell));
  }
  const says = (statistic: Statistic): boolean => words.some((word) => LABELS[statistic].test(word));
  const named = (Object.keys(LABELS) as Statistic[]).filter(says);
  const hasEnough = columns[0].cells.length >= LEAST_ABOVE;
  const allAre = (statistic: Statistic): boolean =>
    figures.some(({ varies }) => varies || statistic === "total" || statistic === "count") &&
    figures.every(({ is }) => is(statistic));
  const sums = figures.filter(({ is }) => is("total"));
  // A row of totals may give the mean of a rate, or some figure of its own beside several sums.
  const misfits = settings + figures.filter(({ is }) => !is("total") && !is("mean")).length;
  if (says("total") && sums.length > misfits) return "sure";
  if (settings > 0) return undefined;
  if (named.length > 0 && figures.length === 0 && columns.some(({ numbers }) => numbers)) return "sure";
  if (named.some(allAre)) {
    if (says("least") || says("greatest") || says("count")) return "extra";
    return hasEnough ? "sure" : "likely";
  }
  if (isUnnamed && (allAre("total") || (hasEnough && allAre("mean")))) return "sure";
  if (hasEnough && allAre("total")) return areIndependent(sums.map(({ values }) => values)) ? "sure" : "likely";
  return says("total") ? "likely" : undefined;
}

/**
 * How many of the last rows sum up the others; and, if none is sure to, whether the last looks as if it might.
 * `marks` are the decimal marks to try, in order.
 */
export function closingRowsOf(
  rows: readonly (readonly string[])[],
  header: readonly string[],
  marks: readonly Decimal[],
): { count: number; isLastDoubtful: boolean } {
  const parts = header.map((_, c) =>
    columnAbove(
      rows.map((row) => row[c] ?? ""),
      marks,
    ),
  );
  let verdicts: Verdict[] = [];
  for (let end = Math.max(2, rows.length - MOST_CLOSING); end < rows.length; end++) {
    const columns = parts.map((above) => above(end));
    verdicts = rows.slice(end).map((row) => verdictOn(row, columns, header));
    if (verdicts.includes("sure") && !verdicts.includes(undefined) && verdicts[0] !== "likely")
      return { count: verdicts.length, isLastDoubtful: false };
  }
  return { count: 0, isLastDoubtful: verdicts[0] === "likely" };
}
