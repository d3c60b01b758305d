// Whether a selection's observations are what its procedure assumes.

import { doubtOf, remedyFor } from "../analysis/doubts.js";
import { type Diagnostic, type DiagnosticCode, diagnostic, show } from "../diagnostics.js";
import { limitOf } from "../options/constraints.js";
import { PROCEDURES } from "../options/procedures.js";
import { isForegone, signOf } from "../options/spec.js";
import { partsOfWithin } from "../options/within.js";
import { EQUAL_FOR, MOST_MARGINS_IN_A_BIT } from "../wasm/generated.js";
import { MOST_TRACED } from "../wasm/traces.js";
import type { SelectionState } from "./state.js";

/** Those that should vary and do not; and those that were taken as constant, and then varied. */
function zeroVariances({ spec, ledger }: SelectionState): { constant: number[]; varied: number[] } {
  const { knownVariances } = spec;
  const [count, squares, flat] = (["count", "squares", "flat"] as const).map((name) => ledger.column(name));
  const constant: number[] = [];
  const varied: number[] = [];
  for (let i = 0; i < spec.k; i++) {
    const known = typeof knownVariances === "object" ? knownVariances[i] : knownVariances;
    const takenAsConstant = known === undefined ? flat[i] === 1 : known === 0;
    if (squares[i] > 0) {
      if (takenAsConstant) varied.push(i);
    } else if (known === undefined ? takenAsConstant : known > 0 && count[i] > 1) {
      constant.push(i);
    }
  }
  return { constant, varied };
}

/**
 * The observed variance over the known one, if that is at least 2 on at least 60 degrees of freedom (Satterthwaite's).
 * A true variance gives that less than once in 100,000 runs.
 */
function excessOverKnown({ spec: { knownVariances }, ledger }: SelectionState): number | undefined {
  if (knownVariances === undefined) return undefined;
  const squares = ledger.column("squares");
  let [observed, expected, spread] = [0, 0, 0];
  ledger.column("count").forEach((count, i) => {
    const known = typeof knownVariances === "number" ? knownVariances : knownVariances[i];
    const degrees = Math.max(0, count - 1);
    observed += squares[i];
    expected += degrees * known;
    spread += degrees * known ** 2;
  });
  return observed >= 2 * expected && expected ** 2 / spread >= 60 ? observed / expected : undefined;
}

const NOTHING_VARIED = "Nothing has varied: each variance estimate is zero.";
const ORDER_ADVICE =
  "Shuffle test items that come in a fixed order. Start each replication afresh, or make each observation the mean of a longer stretch.";

function doubt(code: DiagnosticCode, message: string, index?: number): Diagnostic {
  return diagnostic(code, message, { doubt: true, ...(index !== undefined && { index }) });
}

/** What speaks against the leader's having passed its constraints. */
function doubtOfPass(state: SelectionState): Diagnostic | undefined {
  const { spec, ledger } = state;
  const [leader] = ledger.leaders(1);
  if (ledger.verdicts()[leader] >= 0) return undefined;
  const means = state.metrics.of(leader);
  const advice = "Give the constraint a range if the metric has bounds, or raise `n0`.";
  for (const [c, constraint] of (spec.constraints ?? []).entries()) {
    const { metric, atMost = Infinity, atLeast = -Infinity, tolerance } = constraint;
    const passed = (how: string): Diagnostic =>
      doubt(
        "constraint-unproven",
        `Alternative ${state.label(leader)} passed ${show(limitOf(constraint))} ${how} ${advice}`,
        leader,
      );
    if (means[metric] > atMost + tolerance || means[metric] < atLeast - tolerance)
      return passed(`early, but its mean is now ${Number(means[metric].toPrecision(4))}. Do not rely on it.`);
    // What a timed command prints is usually the same each time: a size, say.
    if (!spec.inRounds && ledger.isUnseen(c, leader))
      return passed("on values that never varied. A rare one may not have shown yet, so the confidence is not proven.");
    if (ledger.hasStreaks(c, leader)) {
      const message = `The values of ${show(metric)} for alternative ${state.label(leader)} come in streaks. So they are not independent, and it is not proven to meet its constraint. ${ORDER_ADVICE}`;
      return doubt("dependent", message, leader);
    }
  }
  return undefined;
}

function doubtOfConstraints(state: SelectionState): Diagnostic | undefined {
  const areIndependent = state.source?.commonRandomNumbers === false;
  const skewed = state.spec.constraints?.find((_, c) => state.ledger.isSkewed(c, areIndependent));
  return (
    doubtOfPass(state) ??
    (skewed &&
      doubt(
        "skewed",
        `The values of ${show(skewed.metric)} are skewed: a few lie far to one side of the rest, and a short run can miss those. So the confidence that its limit is met is not proven, though it held in our trials with such values. If you know its lowest and highest possible values, give them as the constraint's range.`,
      ))
  );
}

/** Whether every alternative that is left has been through its first stage, and has never varied. */
function hasNothingVaried({ spec, ledger, dropped }: SelectionState): boolean {
  const firstStage = Math.max(2, Math.min(spec.n0 ?? 0, spec.items ?? Infinity));
  const squares = ledger.column("squares");
  return ledger.column("count").every((count, i) => dropped.has(i) || (count >= firstStage && squares[i] === 0));
}

/** A rate is seldom more than this over the number of observations that have not shown it. */
const UNSEEN_EVENTS = 3;

/**
 * One that looks like a 0/1 output whose other value has not come yet; or −1. Beside other outputs, a paired duel does not
 * wait for that, and nor does an unpaired one at a tiny margin. It does not matter if those named are better than either value.
 */
function blankRival({ spec, ledger, goal, dropped }: SelectionState): number {
  const [counts, origin, sum, squares] = (["count", "origin", "sum", "squares"] as const).map((name) =>
    ledger.column(name),
  );
  const sign = signOf(goal);
  const blanks = [...counts.keys()].filter(
    (i) =>
      counts[i] >= (spec.n0 ?? 0) && squares[i] === 0 && (origin[i] === 0 || origin[i] === sign) && !dropped.has(i),
  );
  if (blanks.length === 0) return -1;
  const named = ledger.leaders(spec.top ?? 1).map((i) => origin[i] + sum[i] / counts[i]);
  if (named.every((mean) => mean > Math.max(0, sign))) return -1;
  const { margin, share } = partsOfWithin(spec.within ?? 0);
  const room = margin + share * Math.abs(named[0]);
  const hasWaited = !spec.paired && margin * MOST_MARGINS_IN_A_BIT >= 1;
  const enough = hasWaited ? EQUAL_FOR : Math.max(EQUAL_FOR, UNSEEN_EVENTS / room);
  return blanks.find((i) => counts[i] < enough) ?? -1;
}

/** For a procedure that bets, which needs bounded outputs or symmetric differences. */
function judgeSymmetry(state: SelectionState): Diagnostic | undefined {
  const { spec, ledger } = state;
  const ofConstraints = spec.constraints && doubtOfConstraints(state);
  if (ofConstraints || spec.range || spec.k === 1) return ofConstraints;
  const unproven = "the confidence is not proven. Give a `range` if the outputs have bounds";
  // A bound on one mean needs its own outputs to be symmetric, and not only the differences.
  const isUnpaired = spec.paired === false && !ledger.isBinary;
  const finding = ledger.finding(isUnpaired ? "independent-normal" : "symmetric");
  if (finding) {
    const remedy = isUnpaired ? "leave out `paired: false`" : "a larger `n0` gives rare values more chance to show";
    const rest = `, so ${unproven}; otherwise ${remedy}.`;
    return doubtOf(finding, (index) => state.label(index), rest);
  }
  // Under constraints, an objective that never varies is the usual thing: a price.
  if (spec.constraints) return undefined;
  const unseen = `A rare event may not have shown yet, so ${unproven}.`;
  if (hasNothingVaried(state)) return doubt("zero-variance", `${NOTHING_VARIED} ${unseen}`);
  const blank = ledger.open && !ledger.isBinary ? blankRival(state) : -1;
  if (blank < 0) return undefined;
  return doubt(
    "zero-variance",
    `Alternative ${state.label(blank)} has only ever given a 0 or a 1, and always the same. ${unseen}`,
    blank,
  );
}

function zeroFor(state: SelectionState, indices: number[]): string {
  return state.spec.knownVariances === undefined
    ? `The first stage's variance estimate is zero for ${state.listed(indices)}.`
    : `\`knownVariances\` is zero for ${state.listed(indices)}.`;
}

function doubtOfNormality(state: SelectionState, constant: number[], varied: number[]): Diagnostic | undefined {
  const { procedure, knownVariances, paired, k } = state.spec;
  const consequence = `'${procedure}' assumes normal outputs, so it can fall far short of its confidence.`;
  const finding = state.ledger.finding(paired ? "normal" : "independent-normal");
  if (varied.length > 0 && finding?.kind !== "binary") {
    const message = `${zeroFor(state, varied)} Later outputs varied. ${consequence} Use ${remedyFor("zero-variance")}`;
    return doubt("zero-variance", message, varied[0]);
  }
  if (finding) {
    const zeros = constant.length > 0 && knownVariances === undefined ? ` ${zeroFor(state, constant)}` : "";
    return doubtOf(finding, (index) => state.label(index), `.${zeros} ${consequence} Use ${remedyFor(finding.kind)}`);
  }
  const excess = excessOverKnown(state);
  if (excess) {
    return doubt(
      "wrong-variance",
      `The outputs' variance is ${Number(excess.toPrecision(2))} times \`knownVariances\`, so '${procedure}' can fall far short of its confidence. Give variances, not standard deviations, or use \`procedure\` 'betting'.`,
    );
  }
  if (constant.length < k || knownVariances !== undefined) return undefined;
  return doubt(
    "zero-variance",
    `${NOTHING_VARIED} A rare event may not have shown yet, so the confidence is not proven. Use ${remedyFor("zero-variance")}`,
  );
}

function judgeNormality(state: SelectionState): Diagnostic | undefined {
  const { procedure, knownVariances } = state.spec;
  const { constant, varied } = zeroVariances(state);
  // A procedure that promises nothing has no promise to withdraw.
  const found = PROCEDURES[procedure].spendsBudget ? undefined : doubtOfNormality(state, constant, varied);
  if (found) return found;
  if (constant.length > 0) {
    const message =
      knownVariances === undefined
        ? `${zeroFor(state, constant)} Unless the output really is constant, the confidence may not hold: raise \`n0\`, or use \`procedure\` 'betting' with a \`range\`.`
        : `The sample variance is zero for ${state.listed(constant)}, though \`knownVariances\` says otherwise.`;
    return diagnostic("zero-variance", message, { index: constant[0] });
  }
  if (!state.ledger.scalars.constantDifference) return undefined;
  return diagnostic(
    "zero-variance",
    "The first stage's variance estimate is zero for the difference between two alternatives. Unless they really differ by a constant, the confidence may not hold: raise `n0`.",
  );
}

/** What the differences between the leader and its rivals show. Drift that all alternatives share cancels in them. */
function doubtOfDifferences(state: SelectionState, share: number): Diagnostic | undefined {
  const { spec, ledger } = state;
  const { bets, spendsBudget } = PROCEDURES[spec.procedure];
  if (spendsBudget) return undefined;
  const [leader] = ledger.leaders(1);
  const needsSymmetry = bets === true && !spec.range && !ledger.isBinary;
  const each = spec.k > MOST_TRACED ? share / 2 : share;
  const { first, last } = ledger.traces;
  const finding = last.finding(leader, needsSymmetry, each) ?? first.finding(leader, needsSymmetry, each);
  if (!finding) {
    if (!bets || spec.paired !== false || !(last.hasDrift(leader, each) || first.hasDrift(leader, each)))
      return undefined;
    return doubt(
      "dependent",
      "The outputs drift as the run goes on, so the confidence is not proven. Leave out `paired: false`, so that drift which the alternatives share cancels.",
    );
  }
  const rest =
    finding.kind === "skewedDifferences"
      ? ", so the confidence is not proven: the leader may have rare bad results that a short run has missed. Give a `range` if the outputs have bounds; otherwise raise `n0`, or make each observation the mean of several runs."
      : `. So the observations are not independent and alike, and the confidence is not proven. ${ORDER_ADVICE}`;
  return doubtOf(finding, (index) => state.label(index), rest);
}

/** An alternative that is added later is measured at another time, so drift that goes by the clock does not cancel for it. */
export function doubtsOfLatecomers({ spec, ledger, source, sourceDoubts }: SelectionState): Diagnostic[] {
  const goesByReplication = source?.commonRandomNumbers || spec.items !== undefined;
  if (goesByReplication || sourceDoubts.some(({ code }) => code === "dependent")) return [];
  const [leader] = ledger.leaders(1);
  if (!Object.values(ledger.traces).some((traces) => traces.hasDrift(leader, 1))) return [];
  const message =
    "The outputs drifted during the earlier run. The new alternatives are measured later, so the drift may favour or harm them, and the confidence is not proven. Start afresh with them all.";
  return [doubt("dependent", message)];
}

/**
 * The one warning that matters most, if any. It costs O(k). A caller that looks many times gives each look a small
 * `share` of the chance of a false alarm.
 */
export function judgeAssumptions(state: SelectionState, share: number = 1): Diagnostic | undefined {
  if (isForegone(state.spec)) return undefined;
  // Timings have checks of their own, which go by the rounds.
  if (state.spec.inRounds) return state.spec.constraints && doubtOfConstraints(state);
  const ofShape = PROCEDURES[state.spec.procedure].bets ? judgeSymmetry(state) : judgeNormality(state);
  return ofShape?.doubt ? ofShape : (doubtOfDifferences(state, share) ?? ofShape);
}
