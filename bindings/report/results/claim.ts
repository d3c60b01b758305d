// What a run claims, in words: the choice and how sure it is, and then the conditions, each with what to do about it.
import { significant } from "../../diagnostics.js";
import { PROCEDURES } from "../../options/procedures.js";
import type { Outcome } from "../../options/types.js";
import { givenGap, greatestGap, type Measure } from "../measure.js";
import { percent } from "../rounding.js";
import { choosing, joined, listed, withConfidence, withUnprovenConfidence } from "../words.js";

/** Whether the observations, and not the procedure, are why there is no proof. */
const isDoubted = ({ guarantee, procedure, warnings }: Outcome): boolean =>
  guarantee === "heuristic" && PROCEDURES[procedure].guarantee !== "heuristic" && warnings.length > 0;

export function levelOf(outcome: Outcome): string {
  const { guarantee, confidence } = outcome;
  if (guarantee === "proven") return withConfidence(confidence);
  if (guarantee === "asymptotic") return `with about ${percent(confidence)} confidence`;
  return withUnprovenConfidence(confidence, isDoubted(outcome));
}

export function theBest({ constraints, selected }: Outcome): string {
  const limits = constraints ? ` that clearly meets the ${constraints.length > 1 ? "limits" : "limit"}` : "";
  return `the best${selected.length > 1 ? ` ${selected.length}` : ""}${limits}`;
}

function leadOf({ delta, relativeDelta }: Outcome, measure: Measure): string | undefined {
  if (relativeDelta !== undefined) return `${significant(100 * relativeDelta)}%`;
  return delta === undefined ? undefined : givenGap(measure, delta);
}

/** The sentence that follows the choice, for a run without `within`. */
export function claimOf(outcome: Outcome, measure: Measure = {}): string {
  const { guarantee, tolerance, status, survivors, selected, procedure } = outcome;
  if (guarantee === "none") {
    if (status !== "budget") return "No confidence is claimed, since the run stopped early.";
    return PROCEDURES[procedure].spendsBudget
      ? `No confidence is claimed, since ${procedure} only spends a budget.`
      : "No confidence is claimed, since the run stopped at its limit.";
  }
  const level = levelOf(outcome);
  if (tolerance !== undefined) return `It is within ${greatestGap(measure, tolerance)} of the best, ${level}.`;
  const lead = leadOf(outcome, measure);
  const leaders = selected.length > 1 ? "those lead the rest" : "the best leads";
  const proviso = lead === undefined ? "" : `, provided that ${leaders} by at least ${lead}`;
  const claim =
    status === "complete"
      ? `${selected.length > 1 ? "They are" : "It is"} ${theBest(outcome)}`
      : `T${theBest(outcome).slice(1)} is among the ${survivors.length} still in the running`;
  return `${claim}, ${level}${proviso}.`;
}

/** The first sentence of a verdict. */
export function choiceOf(
  { selected, status, guarantee, tolerance, within }: Outcome,
  names: readonly string[],
): string {
  const hasMargin = status === "budget" && guarantee !== "none" && (within ?? tolerance) !== undefined;
  const chosen = joined(selected.map((i) => names[i]));
  if (status === "complete" || hasMargin) return choosing(chosen);
  return `The ${selected.length > 1 ? "leaders so far are" : "leader so far is"} ${chosen}.`;
}

function proofOf(outcome: Outcome, isBinary: boolean): string {
  const { procedure, constraints, relativeDelta, withinAsked, unpaired } = outcome;
  if (!PROCEDURES[procedure].bets && withinAsked === undefined)
    return `The confidence is proven for normal outputs (${procedure}). If yours are far from normal, use --within, or make each observation the mean of several runs.`;
  if (isBinary && !constraints)
    return `The confidence is proven for 0/1 outputs such as these, if ${unpaired ? "the observations" : "each alternative's observations"} are independent of each other.`;
  const isShare = relativeDelta !== undefined || typeof withinAsked === "string";
  const alike = `, or are independent and differ only in their ${isShare ? "scale" : "mean"}`;
  const outputs = unpaired ? "independent outputs" : constraints ? "metrics" : "outputs";
  return `The confidence is proven for ${outputs} that are normal, 0/1 or inside a stated range${unpaired || constraints ? "" : alike}. If rare, very large values matter, state the range.`;
}

function basisOf(outcome: Outcome, isBinary: boolean): string[] {
  const { guarantee, procedure } = outcome;
  if (guarantee === "none") return [];
  if (guarantee === "proven") return [proofOf(outcome, isBinary)];
  if (isDoubted(outcome))
    return [
      "The confidence is unproven because these observations do not fit what the proof assumes. The true figure may be lower. Each warning says what to do.",
    ];
  const support =
    guarantee === "asymptotic" ? "holds only in the limit of long runs" : "is supported by simulation, and not proven";
  return [`The confidence of ${procedure} ${support}. For a proof, use --within.`];
}

function ofStop(outcome: Outcome, names: readonly string[]): string[] {
  const { status, survivors, selected, items, estimates, procedure, within } = outcome;
  if (status === "complete" || within === 0 || outcome.gate) return [];
  if (PROCEDURES[procedure].spendsBudget) return ["For a choice with a confidence, use --within."];
  const rivals = survivors.filter((i) => !selected.includes(i)).map((i) => names[i]);
  if (rivals.length === 0) return [];
  const isSpent = items !== undefined && survivors.every((i) => estimates[i].count >= items);
  const remedy = isSpent ? "Only more items can tell." : "To find out, let the run go on for longer.";
  const leaders = selected.map((i) => names[i]);
  return [`It is still open whether ${listed(rivals, "or")} is better than ${listed(leaders, "or")}. ${remedy}`];
}

export function conditionsOf(
  outcome: Outcome,
  names: readonly string[],
  measure: Measure,
  isBinary: boolean,
): string[] {
  const { guarantee, items, observations, selected } = outcome;
  if (observations === 0) return [];
  const lead = guarantee === "none" || selected.length === 0 ? undefined : leadOf(outcome, measure);
  return [
    ...ofStop(outcome, names),
    ...(lead === undefined
      ? []
      : [
          `If the lead is less than ${lead}, a close second may be chosen, and nothing is promised. To cover that case too, use --within.`,
        ]),
    ...basisOf(outcome, isBinary),
    ...(items === undefined
      ? []
      : [
          `The ${items} items count as a sample of the cases that you care about. If they are not typical of those, use others.`,
        ]),
  ];
}
