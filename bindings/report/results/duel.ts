// The result of a run with `within`. Its table has the margins that its verdict rests on.
import { roundedUp } from "../../diagnostics.js";
import { limitOf } from "../../options/constraints.js";
import type { Outcome } from "../../options/types.js";
import { partsOfWithin } from "../../options/within.js";
import { finiteColumn, roundedColumns } from "../columns.js";
import type { Column } from "../model.js";
import type { Ranked, Ranking } from "../ranking.js";
import { percent, rounded } from "../rounding.js";
import type { Standing } from "../standing.js";

/** A margin as it was asked for, or else rounded up. */
function marginText({ withinAsked }: Outcome, margin: number): string {
  const isShare = typeof withinAsked === "string";
  const [size, asked] = [isShare ? 100 * margin : margin, Number.parseFloat(String(withinAsked))];
  const shown = size <= asked * (1 + 1e-12) ? Math.min(asked, roundedUp(size)) : roundedUp(size);
  return `${shown}${isShare ? "%" : ""}`;
}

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
  const { estimates, selected, withinAsked, goal } = outcome;
  const byIndex = ranking.byIndex.map((row): Ranked => {
    const { behindBy = NaN, couldLeadBy = selected.includes(row.index) ? 0 : Infinity, mean } = estimates[row.index];
    const smaller = goal === "max" ? estimates[selected.at(-1) ?? row.index].mean : mean;
    const lead = typeof withinAsked === "string" && couldLeadBy < Infinity ? couldLeadBy * smaller : couldLeadBy;
    return { ...row, gap: behindBy, behind: [0 - lead, Infinity] };
  });
  const place = ({ index, gap }: Ranked): number =>
    selected.includes(index) ? -Number.MAX_VALUE : Number.isNaN(gap) ? Number.MAX_VALUE : gap;
  const rows = byIndex.toSorted(
    (a, b) => place(a) - place(b) || selected.indexOf(a.index) - selected.indexOf(b.index) || a.index - b.index,
  );
  return { ...ranking, byIndex, rows, method: methodOf(outcome, ranking) };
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
  const { estimates, selected } = outcome;
  const gapOf = ({ index, gap, behind, mean }: Ranked): string => {
    if (selected.includes(index) || Number.isNaN(gap)) return "";
    const reach = Math.min(Math.abs(gap - behind[0]), Math.abs(gap)) || Math.abs(gap);
    return rounded(gap, [gap - reach, gap + reach], ranking.isTime, Math.abs(mean))[0];
  };
  const leadOf = ({ index }: Ranked): string => {
    const { couldLeadBy } = estimates[index];
    return couldLeadBy === undefined ? "" : couldLeadBy < Infinity ? marginText(outcome, couldLeadBy) : "any amount";
  };
  return [
    ...roundedColumns(ranking).slice(0, 2),
    { heading: "behind by", cell: gapOf, isNumeric: true },
    { heading: "could lead by", cell: leadOf, isNumeric: true },
  ];
}

export function couldLeadColumn({ estimates }: Outcome): Column<Ranked> {
  return finiteColumn("could lead by", ({ index }) => estimates[index].couldLeadBy ?? NaN);
}

function promiseOf(outcome: Outcome): string {
  const { within = Infinity, selected, constraints, confidence, guarantee } = outcome;
  if (guarantee === "none" || within === Infinity) return "It is too soon to say how far from the best that is.";
  const limits = constraints?.map((constraint) => `${limitOf(constraint)} ± ${constraint.tolerance}`).join(", ");
  const count = selected.length;
  const [subject, best] = count > 1 ? ["Each is", `the true top ${count}`] : ["It is", "the best"];
  const closeness =
    within > 0 ? `within ${marginText(outcome, within)} of ${best}` : count > 1 ? `among ${best}` : best;
  const level = `with ${percent(confidence)} confidence${guarantee === "proven" ? "" : " if the warning is harmless"}`;
  return `${subject} ${closeness}${limits ? ` that clearly meets ${limits}` : ""}, ${level}.`;
}

function ofBaseline({ baseline, baselineIndex = -1, bestIndex }: Outcome, names: readonly string[]): string[] {
  const name = names[baselineIndex];
  if (baseline === undefined) return [];
  if (baseline === "replaced") return [`It is better than the baseline, ${name}, with the same confidence.`];
  if (baseline === "kept") return ["It is the baseline, and no change is called for."];
  return bestIndex === baselineIndex
    ? ["It is the baseline. No other has yet been shown to be better."]
    : [`The baseline, ${name}, was dropped, so nothing is known of how the two compare.`];
}

function conditionsOf({ guarantee, unpaired, withinAsked, constraints }: Outcome): string[] {
  if (guarantee !== "proven") return [];
  const alike = `, or are independent and differ only in their ${typeof withinAsked === "string" ? "scale" : "mean"}`;
  const outputs = unpaired ? "independent outputs" : constraints ? "metrics" : "outputs";
  return [
    `That is proven for ${outputs} that are normal, 0/1 or inside a stated range${unpaired || constraints ? "" : alike}.`,
  ];
}

/** Its lines up to the count of observations. */
export function duelVerdict(outcome: Outcome, names: readonly string[]): string[] {
  const { selected, status, observations } = outcome;
  if (observations === 0 && names.length > 1) return ["Nothing has been observed yet."];
  const chosen = selected.map((i) => names[i]).join(", ");
  const isAnswer = status !== "running" && outcome.guarantee !== "none";
  return [
    `${isAnswer ? "Choose" : "The leader so far is"} ${chosen}. ${promiseOf(outcome)}`,
    ...ofBaseline(outcome, names),
    ...conditionsOf(outcome),
  ];
}

export function savingOf({ items, callsSaved = 0, estimates }: Outcome): string {
  if (items === undefined || callsSaved <= 0) return "";
  return `, which is ${callsSaved} fewer than the ${items * estimates.length} of grading all ${items} items with each`;
}
