// The result of a run with `within`. Its table has the margins that its verdict rests on.
import type { Outcome } from "../../options/types.js";
import { partsOfWithin } from "../../options/within.js";
import { finiteColumn, roundedColumns, shareOf } from "../columns.js";
import { gapCells, isShare, type Measure, scaleOf, spoken, titled } from "../measure.js";
import type { Column } from "../model.js";
import { measureOf, type Ranked, type Ranking } from "../ranking.js";
import { atMost, percent } from "../rounding.js";
import type { Standing } from "../standing.js";
import { levelOf, theBest } from "./claim.js";

/** For cells: a margin as it was asked for, or else rounded up. */
function marginCell({ withinAsked }: Outcome, measure: Measure, margin: number): string {
  const isRelative = typeof withinAsked === "string";
  const [scale, suffix] = isRelative ? [100, "%"] : scaleOf(measure, margin);
  const size = scale * margin;
  const asked = isRelative ? Number.parseFloat(withinAsked) : Number((scale * (withinAsked ?? 0)).toPrecision(15));
  const bound = size > 0 ? Number(atMost(size)) : 0;
  const shown = size <= asked * (1 + 1e-12) ? Math.min(asked, bound) : bound;
  return `${shown}${isShare(measure) && !isRelative ? "" : suffix}`;
}

/** A row's gap, rounded by how far it is from the most that the row could lead by. */
function withReach(row: Ranked): Ranked {
  const { gap, behind } = row;
  const reach = Math.min(Math.abs(gap - behind[0]), Math.abs(gap)) || Math.abs(gap);
  return { ...row, behind: [gap - reach, gap + reach] };
}

const gapCell = (measure: Measure, row: Ranked): string =>
  gapCells(measure, row.gap, withReach(row).behind, Math.abs(row.mean))[0];

export function duelStandings(outcome: Outcome, standings: readonly Standing[]): Standing[] {
  return standings.map((standing, i): Standing => {
    const { couldLeadBy } = outcome.estimates[i];
    if (couldLeadBy === undefined) return standing;
    if (couldLeadBy === 0) return { kind: "beaten" };
    const { margin, share } = partsOfWithin(outcome.withinAsked ?? 0);
    return { kind: couldLeadBy <= margin + share ? "no threat" : "survivor" };
  });
}

/** With the run's own gaps, which allow for what the alternatives share. The low end of each is the most that it could lead by. */
export function duelRanking(outcome: Outcome, ranking: Ranking): Ranking {
  const { estimates, selected, withinAsked, goal, baselineIndex } = outcome;
  const byIndex = ranking.byIndex.map((row): Ranked => {
    const { behindBy = NaN, couldLeadBy = selected.includes(row.index) ? 0 : Infinity, mean } = estimates[row.index];
    const smaller = goal === "max" ? estimates[selected.at(-1) ?? row.index].mean : mean;
    const lead = typeof withinAsked === "string" && couldLeadBy < Infinity ? couldLeadBy * smaller : couldLeadBy;
    const standing = { ...row.standing, words: `${row.standing.kind} (baseline)` };
    return {
      ...row,
      gap: behindBy,
      behind: [0 - lead, Infinity],
      ...(row.index === baselineIndex && { isBaseline: true, standing }),
    };
  });
  const place = ({ index, gap }: Ranked): number =>
    selected.includes(index) || index === outcome.bestIndex
      ? -Number.MAX_VALUE
      : Number.isNaN(gap)
        ? Number.MAX_VALUE
        : gap;
  const rows = byIndex.toSorted(
    (a, b) => place(a) - place(b) || selected.indexOf(a.index) - selected.indexOf(b.index) || a.index - b.index,
  );
  return { ...ranking, byIndex, rows, withinAsked, method: methodOf(outcome, ranking) };
}

function methodOf({ selected, unpaired, gate }: Outcome, { confidence }: Ranking): string {
  const chosen = selected.length > 1 ? "the last one chosen" : gate ? "the first row" : "the one chosen";
  return [
    `"Behind by" is the observed gap to ${chosen}${unpaired ? "" : ", on the replications that both have"}.`,
    `If a row is in truth the best, "could lead by" is the most by which it can be ahead.`,
    `The intervals of the means hold for all rows at once, with ${percent(confidence)} confidence, for normal or 0/1 outputs.`,
  ].join(" ");
}

export function duelColumns(outcome: Outcome, ranking: Ranking): Column<Ranked>[] {
  const { estimates, selected, withinAsked, constraints } = outcome;
  const measure = measureOf(ranking);
  const gapOf = (row: Ranked): string =>
    selected.includes(row.index) || Number.isNaN(row.gap) || row.isOutside ? "" : gapCell(measure, row);
  const leadOf = ({ index }: Ranked): string => {
    const { couldLeadBy } = estimates[index];
    if (couldLeadBy === undefined) return "";
    return couldLeadBy === 0 ? "0" : couldLeadBy < Infinity ? marginCell(outcome, measure, couldLeadBy) : "any amount";
  };
  const leadHeading = titled("could lead by", typeof withinAsked === "string" ? {} : measure, true);
  return [
    ...roundedColumns(ranking).slice(0, 2),
    { heading: titled("behind by", measure, true), cell: gapOf, isNumeric: true, spare: constraints ? 1 : 0 },
    { heading: leadHeading, cell: leadOf, isNumeric: true, spare: 1.5 },
  ];
}

export function couldLeadColumn({ estimates }: Outcome): Column<Ranked> {
  return finiteColumn("could lead by", ({ index }) => estimates[index].couldLeadBy ?? NaN);
}

/** The sentence that follows the choice. */
export function promiseOf(outcome: Outcome, measure: Measure): string {
  const { within = Infinity, withinAsked, selected, guarantee } = outcome;
  if (guarantee === "none" || within === Infinity) return "It is too soon to say how far from the best that is.";
  const cell = marginCell(outcome, measure, within);
  const margin = typeof withinAsked === "string" ? cell : spoken(measure, cell, true);
  const isMany = selected.length > 1;
  const closeness =
    within > 0 ? `within ${margin} of ` : isMany ? "among " : outcome.constraints ? "at least as good as " : "";
  return `${isMany ? "Each is" : "It is"} ${closeness}${theBest(outcome)}, ${levelOf(outcome)}.`;
}

/** The run proves only that the gain is above 0, so its size is given as observed. */
export function baselineSentences({ baseline, baselineIndex = -1, bestIndex }: Outcome, ranking: Ranking): string[] {
  if (baseline === undefined) return [];
  const [row, measure] = [ranking.byIndex[baselineIndex], measureOf(ranking)];
  if (baseline === "kept") return ["It is the baseline, and no change is called for."];
  if (baseline === "undecided")
    return bestIndex === baselineIndex
      ? ["It is the baseline. No other has yet been shown to be better."]
      : [`The baseline, ${row.name}, was dropped, so nothing is known of how the two compare.`];
  const share = shareOf(withReach(row), row);
  const gain = `${spoken(measure, gapCell(measure, row), true)}${share ? `, or ${share} of the baseline's mean` : ""}`;
  const size = Number.isNaN(row.gap) ? "" : ` The observed gain is ${gain}.`;
  return [`It is better than the baseline, ${row.name}, with the same confidence.${size}`];
}

export function savingOf({ items, callsSaved = 0, estimates }: Outcome): string {
  if (items === undefined || callsSaved <= 0) return "";
  return `, which is ${callsSaved} fewer than the ${items * estimates.length} of grading all ${items} items with each`;
}
