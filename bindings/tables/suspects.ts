// Failed runs that no known word marks. They are found by their values, which are too good to be of a piece with the
// rest: a placeholder such as -1, or the rows that have one value of some other column.
import { type Diagnostic, diagnostic, show } from "../diagnostics.js";
import { holdsRuns, listed, unexplained } from "./columns.js";
import { SKIP_FAILED, shares, truthOf } from "./failures.js";
import { summariesOf } from "./footers.js";
import { isCheckHeader, isCounterHeader, isItemHeader } from "./headers.js";
import { Question } from "./readings.js";
import type { Samples, Sheet } from "./types.js";

/** Values this many standard deviations from the rest are of another kind. */
const APART = 4;
/** Whole numbers below this may be counts, among which 0 and -1 are nothing special. */
const SMALL_COUNT = 10;
/** A column with more values than this does not say how a run ended. */
const MOST_OUTCOMES = 5;

/** Whether value n of alternative i is suspect. */
type Mark = (i: number, n: number) => boolean;

interface Suspects {
  isMarked: Mark;
  /** What they have in common, as in "have the value -1". */
  sign: string;
  /** The column that marks them, if any. */
  columns: number[];
}

const partOf = ({ samples }: Samples, i: number, isWanted: Mark): number[] =>
  samples[i].filter((x, n) => !Number.isNaN(x) && isWanted(i, n));

/** The alternative with the best mean of these values. `sign` is 1 if more is better. */
function leaderOf(found: Samples, sign: number, isWanted: Mark): number {
  const scores = found.samples.map((_, i) => {
    const own = partOf(found, i, isWanted);
    return own.length > 0 ? (sign * own.reduce((a, b) => a + b)) / own.length : -Infinity;
  });
  return scores.reduce((best, score, i) => (score > scores[best] ? i : best), 0);
}

/** The best value in the file, if it is one that programs write in place of a result. */
function placeholders({ layout, settings }: Sheet, found: Samples, sign: number): Suspects | undefined {
  const { samples } = found;
  let best = -sign * Infinity;
  for (const sample of samples) for (const x of sample) if (sign * x > sign * best) best = x;
  if (!(sign > 0 ? /^9{3,}$/ : /^(0|-1|-9{2,})$/).test(String(best))) return undefined;
  const isMarked: Mark = (i, n) => samples[i][n] === best;
  const isSound: Mark = (i, n) => !isMarked(i, n);
  const others = samples.flatMap((_, i) => partOf(found, i, isSound));
  if (new Set(others).size < 3) return undefined;
  const { least, greatest, deviation } = summariesOf(others);
  const suspects = { isMarked, sign: `have the value ${best}, which is far from the rest`, columns: [] };
  if (sign > 0) return 10 * greatest < best ? suspects : undefined;
  if (least < 0 || (least < SMALL_COUNT && others.every(Number.isInteger))) return undefined;
  const counts = samples.map((_, i) => partOf(found, i, isMarked).length);
  const leader = leaderOf(found, sign, () => true);
  const own = partOf(found, leader, isSound);
  const rest = own.length > 2 ? summariesOf(own) : undefined;
  const isApart = rest !== undefined && rest.deviation > 0 && rest.least - best > APART * rest.deviation;
  if (best < 0)
    return counts.some((count) => count > 1) || least - best > APART * deviation || (isApart && counts[leader] > 0)
      ? suspects
      : undefined;
  // Real zeros, as among waits or claims, fall on every alternative or have small values beside them.
  if (!counts.includes(0) || counts[leader] === 0 || own.length === 0) return undefined;
  if (isApart) return suspects;
  const isByPlace = settings.paired && layout.kind !== "long";
  const lost = new Set(samples.flatMap((sample) => sample.flatMap((x, n) => (x === best ? [n] : []))));
  const changes = leaderOf(found, sign, isByPlace ? (_, n) => !lost.has(n) : isSound) !== leader;
  const { least: nearest, median } = summariesOf(own);
  return counts[leader] > 1 && changes && (isByPlace || 2 * nearest > median) ? suspects : undefined;
}

/** Whether all of the first values are better than all of the second, by more than chance would have it. */
function areApart(better: readonly number[], worse: readonly number[], sign: number): boolean {
  if (better.length < 2 || worse.length < 2) return false;
  const [a, b] = [better, worse].map((values) => summariesOf(values.map((x) => sign * x)));
  // The number of ways to choose which values are the first.
  const orders = better.reduce((ways, _, n) => (ways * (worse.length + n + 1)) / (n + 1), 1);
  return (
    a.least > b.greatest && (orders > 1e4 || a.least - b.greatest > 2 * APART * Math.max(a.deviation, b.deviation))
  );
}

/** The rows with one value of a column, if the leader owes its lead to them. */
function outcomes(sheet: Sheet, found: Samples, sign: number): Suspects | undefined {
  const { body, columns } = sheet;
  const leader = leaderOf(found, sign, () => true);
  for (const c of unexplained(sheet)) {
    const { header = "", kind, cells } = columns[c];
    const levels = new Set(cells);
    const isBinary = cells.every((cell) => !Number.isNaN(truthOf(cell)));
    if (levels.size > MOST_OUTCOMES || (kind === "numbers" && !isBinary)) continue;
    if (isCounterHeader(header) || isItemHeader(header)) continue;
    for (const level of levels) {
      const isMarked: Mark = (i, n) => body.rows[found.rows[i][n]][c] === level;
      const isSound: Mark = (i, n) => !isMarked(i, n);
      const [marked, sound] = [isMarked, isSound].map((mark) => partOf(found, leader, mark));
      if (marked.length === 0) continue;
      const shareOf = (i: number): number => partOf(found, i, isMarked).length / found.samples[i].length;
      const fewest = found.samples.reduce((low, _, i) => Math.min(low, shareOf(i)), 1);
      // A wrong answer may be an ordinary result, so it is a failure only if another alternative gave none.
      const failsCheck = isCheckHeader(header) && truthOf(level) === 0 && fewest === 0 && shareOf(leader) >= 0.5;
      // A label that every alternative has is a kind of task, and the mix of those is checked elsewhere.
      const flatters =
        (isBinary || fewest === 0) && areApart(marked, sound, sign) && leaderOf(found, sign, isSound) !== leader;
      if (failsCheck || flatters)
        return { isMarked, sign: `have ${show(level)} in ${listed(body.header, [c])}`, columns: [c] };
    }
  }
  return undefined;
}

/** Asks about such runs, unless `failedRuns` has said what to do. `columns` are those that marked any which it left out. */
export function withoutSuspects(
  sheet: Sheet,
  found: Samples,
  failed: ReadonlySet<number>,
): { sound: Samples; columns: number[]; diagnostics: Diagnostic[] } {
  const { table, layout, settings } = sheet;
  const asItIs = { sound: found, columns: [], diagnostics: [] };
  // A tool's own marks are believed.
  const isGuessed = !table.isBenchmark && !table.isFromRun && !table.roles?.status;
  if (!holdsRuns(layout) || !isGuessed || !settings.goal || settings.failedRuns === "keep" || found.names.length < 2)
    return asItIs;
  const without = (from: Samples, isLost: Mark): Samples => ({
    ...from,
    samples: from.samples.map((sample, i) => sample.map((x, n) => (isLost(i, n) ? NaN : x))),
  });
  const unmarked = failed.size > 0 ? without(found, (i, n) => failed.has(found.rows[i][n])) : found;
  const sign = settings.goal === "max" ? 1 : -1;
  const suspects =
    placeholders(sheet, unmarked, sign) ?? (layout.kind === "long" ? outcomes(sheet, unmarked, sign) : undefined);
  if (!suspects) return asItIs;
  const { isMarked, columns } = suspects;
  const counts = found.samples.map((_, i) => partOf(found, i, isMarked).length);
  const some = `Some runs ${suspects.sign}: ${shares(found, counts)}.`;
  if (settings.failedRuns === "skip") {
    const note = diagnostic("failed-runs", `${some} They were taken to have failed.`, { note: true });
    return { sound: without(found, isMarked), columns, diagnostics: [note] };
  }
  throw new Question(
    `${some} If they failed or were never run, they make an alternative look better than it is.`,
    [SKIP_FAILED],
    `If they are real results, set \`failedRuns\` to keep.${columns.length > 0 ? " If that column is a setting, give `nameColumn` for it too." : ""}`,
  );
}
