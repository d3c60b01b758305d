// Whether a selection's observations are what its procedure assumes.

import { adviceFor, describeFinding, ORDER_ADVICE } from "../analysis/doubts.js";
import { show } from "../errors.js";
import { limitOf } from "../options/constraints.js";
import { PROCEDURES } from "../options/procedures.js";
import { isForegone } from "../options/spec.js";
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

/** `doubt` is a warning that takes away the proof; a `caution` leaves it. There is at most one of the two. */
export interface Verdict {
  doubt?: string;
  caution?: string;
}

const NOTHING_VARIED = "Nothing has varied: each variance estimate is zero.";

/** What speaks against the leader's having passed its constraints. */
function doubtOfPass(state: SelectionState): string | undefined {
  const { spec, ledger } = state;
  const [leader] = ledger.leaders(1);
  if (ledger.verdicts()[leader] >= 0) return undefined;
  const means = state.metrics.of(leader);
  const advice = "Give the constraint a range if the metric has bounds, or raise `n0`.";
  for (const [c, constraint] of (spec.constraints ?? []).entries()) {
    const { metric, atMost = Infinity, atLeast = -Infinity, tolerance } = constraint;
    const whose = `Alternative ${state.label(leader)} passed ${show(limitOf(constraint))}`;
    if (means[metric] > atMost + tolerance || means[metric] < atLeast - tolerance)
      return `${whose} early, but its mean is now ${Number(means[metric].toPrecision(4))}. Do not rely on it. ${advice}`;
    if (ledger.isUnseen(c, leader))
      return `${whose} on values that never varied. A rare one may not have shown yet, so the confidence is not proven. ${advice}`;
  }
  return undefined;
}

function judgeAnyShape(state: SelectionState): Verdict {
  const { spec, ledger } = state;
  const doubt = spec.constraints && doubtOfPass(state);
  if (doubt) return { doubt };
  const skewed = spec.constraints?.find((_, c) => ledger.isSkewed(c, state.source?.commonRandomNumbers === false));
  if (skewed) {
    return {
      doubt: `The values of ${show(skewed.metric)} are skewed, so the confidence of its constraint is not proven, though it held in simulations of exponential and lognormal values. Give the constraint a range if the metric has bounds.`,
    };
  }
  if (spec.range || spec.k === 1) return {};
  const unproven = "the confidence is not proven. Give a `range` if the outputs have bounds";
  const finding = ledger.finding("symmetric");
  if (finding) {
    const seen = describeFinding(finding, (index) => state.label(index));
    return { doubt: `${seen}, so ${unproven}; otherwise a larger \`n0\` gives rare values more chance to show.` };
  }
  // Under constraints, an objective that never varies is the usual thing: a price.
  if (spec.constraints || zeroVariances(state).constant.length < spec.k - state.dropped.size) return {};
  return { doubt: `${NOTHING_VARIED} A rare event may not have shown yet, so ${unproven}.` };
}

function judgeNormal(state: SelectionState): Verdict {
  const { spec, ledger } = state;
  const { procedure, knownVariances, paired, k } = spec;
  const { constant, varied } = zeroVariances(state);
  const zeroFor = (indices: number[]): string =>
    knownVariances === undefined
      ? `The first stage's variance estimate is zero for ${state.listed(indices)}.`
      : `\`knownVariances\` is zero for ${state.listed(indices)}.`;
  // A procedure that promises nothing has no promise to withdraw.
  if (!PROCEDURES[procedure].spendsBudget) {
    const consequence = `'${procedure}' assumes normal outputs, so it can fall far short of its confidence.`;
    const finding = ledger.finding(paired ? "normal" : "independent-normal");
    const zeros = constant.length > 0 && knownVariances === undefined ? ` ${zeroFor(constant)}` : "";
    if (varied.length > 0 && finding?.kind !== "binary") {
      return { doubt: `${zeroFor(varied)} Later outputs varied. ${consequence} ${adviceFor("zero-variance")}` };
    }
    if (finding) {
      const seen = describeFinding(finding, (index) => state.label(index));
      return { doubt: `${seen}.${zeros} ${consequence} ${adviceFor(finding.kind)}` };
    }
    const excess = excessOverKnown(state);
    if (excess) {
      return {
        doubt: `The outputs' variance is ${Number(excess.toPrecision(2))} times \`knownVariances\`, so '${procedure}' can fall far short of its confidence. Give variances, not standard deviations, or use \`procedure\` 'betting'.`,
      };
    }
    if (constant.length === k && knownVariances === undefined) {
      return {
        doubt: `${NOTHING_VARIED} A rare event may not have shown yet, so the confidence is not proven. ${adviceFor("zero-variance")}`,
      };
    }
  }
  if (constant.length > 0) {
    return {
      caution:
        knownVariances === undefined
          ? `${zeroFor(constant)} Unless the output really is constant, the confidence may not hold: raise \`n0\`, or use \`procedure\` 'betting' with a \`range\`.`
          : `The sample variance is zero for ${state.listed(constant)}, though \`knownVariances\` says otherwise.`,
    };
  }
  if (!ledger.scalars.constantDifference) return {};
  return {
    caution:
      "The first stage's variance estimate is zero for the difference between two alternatives. Unless they really differ by a constant, the confidence may not hold: raise `n0`.",
  };
}

/** What the differences between the leader and its rivals show. Drift that all alternatives share cancels in them. */
function doubtOfDifferences(state: SelectionState, share: number): string | undefined {
  const { spec, ledger } = state;
  const { anyShape, spendsBudget } = PROCEDURES[spec.procedure];
  if (spendsBudget) return undefined;
  const [leader] = ledger.leaders(1);
  const needsSymmetry = anyShape === true && !spec.range && !ledger.isBinary;
  const each = spec.k > MOST_TRACED ? share / 2 : share;
  const { first, last } = ledger.traces;
  const finding = last.finding(leader, needsSymmetry, each) ?? first.finding(leader, needsSymmetry, each);
  if (!finding) return undefined;
  const seen = describeFinding(finding, (index) => state.label(index));
  return finding.kind === "skewed-differences"
    ? `${seen}, so the confidence is not proven: the leader may have rare bad results that a short run has missed. Give a \`range\` if the outputs have bounds; otherwise raise \`n0\`, or make each observation the mean of several runs.`
    : `${seen}. So the observations are not independent and alike, and the confidence is not proven. ${ORDER_ADVICE}`;
}

/** It costs O(k). A caller that looks many times gives each look a small `share` of the chance of a false alarm. */
export function judgeAssumptions(state: SelectionState, share: number = 1): Verdict {
  if (isForegone(state.spec)) return {};
  const verdict = PROCEDURES[state.spec.procedure].anyShape ? judgeAnyShape(state) : judgeNormal(state);
  const doubt = verdict.doubt ?? doubtOfDifferences(state, share);
  return doubt ? { doubt } : verdict;
}
