// Finds the rows in a list of alternatives that only sum it up. A label alone proves nothing, since an alternative
// may be called Total or Mean: the row's numbers must also be those statistics of other rows.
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
/** Whether a label may be that of a total or a mean. pandas calls either "All". */
export const isMarginLabel = (label: string): boolean =>
  keyOf(label) === "all" || wordsIn(label).some((word) => LABELS.total.test(word) || LABELS.mean.test(word));

/** With fewer rows above, an alternative may well be their sum or lie midway between them. */
const LEAST_ABOVE = 3;
/** Words for a total that also name methods. */
const ALSO_A_METHOD = /^(sums?|overall)$/;
const REMARK = /^([*†]|(sources?|notes?|quellen?|fuente|fonte|bron)\s*:)/i;

interface Column {
  cells: string[];
  /** Absent unless every cell is a number. */
  numbers?: { values: number[]; decimal: Decimal; summaries: Summaries };
}

/** A row may be sure to be a summary, or only likely; an "extra" such as Max is one only beside a sure one. */
type Verdict = "sure" | "likely" | "extra" | undefined;

const bare = (cell: string): string => cell.replace(/[%\p{Sc}]/gu, "").trim();
const wordsIn = (cell: string): string[] => [...cell.split(/[\s(]+/).map(keyOf), keyOf(cell)];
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
    else words.push(...wordsIn(cell));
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

export interface Row {
  cells: string[];
  /** Its place in the file, from 0. */
  r: number;
}

/** `marks` are the decimal marks to try, in order. */
interface Table {
  header: readonly string[];
  marks: readonly Decimal[];
}

function columnsAbove(rows: readonly Row[], { header, marks }: Table): (end: number) => Column[] {
  const parts = header.map((_, c) =>
    columnAbove(
      rows.map(({ cells }) => cells[c] ?? ""),
      marks,
    ),
  );
  return (end) => parts.map((above) => above(end));
}

/** Rows that are sure to be no alternatives, and rows that look as if they might not be. */
interface Found {
  sure: Row[];
  likely: Row[];
}

/** The last rows, if they sum up the others, whether or not they have a label. */
function closingRowsOf(rows: readonly Row[], table: Table): Found {
  const above = columnsAbove(rows, table);
  let verdicts: Verdict[] = [];
  for (let end = Math.max(2, rows.length - MOST_CLOSING); end < rows.length; end++) {
    const columns = above(end);
    verdicts = rows.slice(end).map(({ cells }) => verdictOn(cells, columns, table.header));
    if (verdicts.includes("sure") && !verdicts.includes(undefined) && verdicts[0] !== "likely")
      return { sure: rows.slice(end), likely: [] };
  }
  return { sure: [], likely: verdicts[0] === "likely" ? rows.slice(-1) : [] };
}

const labelIn = ({ cells }: Row, label: RegExp): string | undefined =>
  cells.find((cell) => /\p{L}/u.test(cell) && wordsIn(cell).some((word) => label.test(word)));

/** Rows labelled as totals, wherever they stand: of the run of rows above or below, or of all on one side. */
function totalsIn(rows: readonly Row[], table: Table): Found {
  const totals = rows.flatMap((row, at) => {
    const label = labelIn(row, LABELS.total);
    return label === undefined ? [] : [{ row, at, label }];
  });
  const labelled = new Set(totals.map(({ row }) => row));
  const plain = rows.filter((row) => !labelled.has(row));
  if (plain.length < 2) return { sure: [], likely: [] };
  /** Where any closing rows such as Mean start. */
  const foot = 1 + plain.findLastIndex((row) => !Object.values(LABELS).some((label) => labelIn(row, label)));
  /** How many plain rows stand above the n-th total. */
  const placeOf = (n: number): number => (n < 0 ? 0 : n < totals.length ? totals[n].at - n : plain.length);
  const judged = totals.map(({ row, label }, n) => {
    const here = placeOf(n);
    const blocks = [plain.slice(placeOf(n - 1), here), plain.slice(here, placeOf(n + 1))];
    if (n < MOST_CLOSING || n >= totals.length - MOST_CLOSING)
      blocks.push(plain.slice(0, here), plain.slice(here, foot));
    const verdicts = blocks
      .filter(({ length }) => length > 0)
      .map((block) => {
        // A subtotal may repeat the name of its group.
        const cells = row.cells.map((cell, c) =>
          /\p{L}/u.test(cell) && block.every((other) => other.cells[c] === cell) ? "" : cell,
        );
        return {
          size: block.length,
          verdict: verdictOn(cells, columnsAbove(block, table)(block.length), table.header),
        };
      });
    const longestSummed = Math.max(0, ...verdicts.map(({ size, verdict }) => (verdict === "sure" ? size : 0)));
    return { row, label, longestSummed };
  });
  // A label that is on a row that sums up nothing may be a setting. And one row may equal its neighbour by chance.
  const settings = new Set(judged.flatMap(({ label, longestSummed }) => (longestSummed === 0 ? [label] : [])));
  const summing = judged.filter(({ label }) => !settings.has(label));
  const sure = new Set(summing.some(({ longestSummed }) => longestSummed > 1) ? summing : []);
  const uses = new Map<string, number>();
  for (const { label } of judged) uses.set(label, (uses.get(label) ?? 0) + 1);
  const isLikely = ({ label, longestSummed }: (typeof judged)[number]): boolean =>
    longestSummed > 1 ||
    (uses.get(label) === 1 && wordsIn(label).some((word) => LABELS.total.test(word) && !ALSO_A_METHOD.test(word)));
  return {
    sure: [...sure].map(({ row }) => row),
    likely: judged.filter((one) => !sure.has(one) && isLikely(one)).map(({ row }) => row),
  };
}

/** Whether a row has one cell of words, and nothing else but blanks and zeros. */
const isOnlyWords = ({ cells }: Row): boolean =>
  cells.filter((cell) => !isBlank(cell) && !/^0([.,]0+)?$/.test(bare(cell))).length === 1;

/** The remarks at the foot, such as "Source: finance,0,0". */
function remarksIn(rows: readonly Row[]): Row[] {
  const isRemark = ({ cells }: Row): boolean => cells.some((cell) => REMARK.test(cell));
  const start = 1 + rows.findLastIndex((row) => !(isOnlyWords(row) && isRemark(row)));
  // Alternatives may themselves be named "source: north".
  return start < 2 || rows.slice(0, start).some(isRemark) ? [] : rows.slice(start);
}

/** Parts the rows that are taken for alternatives from the rest. Some that are `kept` may be `doubtful`. */
export function siftRows(
  rows: readonly Row[],
  table: Table,
): { kept: Row[]; summaries: Row[]; remarks: Row[]; doubtful: ReadonlySet<Row> } {
  let kept = [...rows];
  const likely = new Set<Row>();
  function remove(found: Found): Row[] {
    const gone = new Set(found.sure);
    kept = kept.filter((row) => !gone.has(row));
    for (const row of found.likely) likely.add(row);
    return found.sure;
  }
  const remarks = remove({ sure: remarksIn(kept), likely: [] });
  const closing = remove(closingRowsOf(kept, table));
  const totals = remove(totalsIn(kept, table));
  // Subtotals among the rows hide a closing row such as Mean.
  const hidden = totals.length > 0 ? remove(closingRowsOf(kept, table)) : [];
  const summaries = [...closing, ...totals, ...hidden].sort((a, b) => a.r - b.r);
  const lastSummary = summaries.at(-1)?.r ?? Infinity;
  const below = kept.filter(({ r }) => r > lastSummary);
  // Words below the last total, with no figures of their own, may be a remark of any wording.
  if (below.length < kept.length && below.every(isOnlyWords)) for (const row of below) likely.add(row);
  return { kept, summaries, remarks, doubtful: likely };
}
