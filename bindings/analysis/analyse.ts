// What `screen` and `compare` share, so that they keep the same survivors and have the same doubts.
import { type Diagnostic, diagnostic, type Warned } from "../diagnostics.js";
import { invalid } from "../validate.js";
import { type ComparisonColumns, computeComparison } from "../wasm/comparison.js";
import { examineSamples, type Finding } from "../wasm/shape.js";
import type { Checked } from "./data.js";
import { doubtOf } from "./doubts.js";
import { orderWarning } from "./order.js";
import { traced } from "./provenance.js";
import { summaryOf } from "./summary.js";
import type { Analysed, Screening } from "./types.js";

interface Request {
  /** The one to measure the others from, if not the one with the best mean. */
  leader?: number | undefined;
  baseline?: number | undefined;
  /** What follows the words for a finding that the outputs are not normal. */
  advice(finding: Finding): string;
}

export interface Analysis {
  found: ComparisonColumns;
  survivors: number[];
  /** What speaks against the survivors, and against the intervals for differences. */
  doubts: Diagnostic[];
  settings: Analysed;
}

/** Cochran's rule for the normal approximation of a mean: a count of at least this many times the squared skewness. */
const ENOUGH_FOR_NORMAL = 25;

/** Whether no value makes up much of the sum of squares. That rule then holds. */
function hasNormalMean(sample: ArrayLike<number>): boolean {
  const { count, mean, variance } = summaryOf(sample);
  for (let r = 0; r < count; r++)
    if (ENOUGH_FOR_NORMAL * (sample[r] - mean) ** 2 > (count - 1) * variance) return false;
  return variance > 0 || count >= ENOUGH_FOR_NORMAL;
}

/** Ratings and scores take few values, which does little harm in large samples. */
function warningOf(
  finding: Finding,
  samples: readonly ArrayLike<number>[],
  label: Checked["label"],
  advice: Request["advice"],
): Diagnostic {
  if (finding.kind !== "fewValues" || !samples.every(hasNormalMean)) return doubtOf(finding, label, advice(finding));
  const rest = ". With this many observations that matters little, but the confidence is only approximate.";
  return { ...doubtOf(finding, label, rest), doubt: false };
}

/** A zero variance takes away the proof only if nothing has varied. */
function zeroVariance(what: string, unless: string, anyVaried: boolean): Diagnostic {
  const message = `The variance estimate is zero for ${what}. Unless they really ${unless}, the confidence may not hold.`;
  return diagnostic("zero-variance", message, anyVaried ? {} : { doubt: true });
}

/** Against taking each alternative's own outputs as normal. A pooled variance is only zero if all are. */
export function doubtOfOutputs(data: Checked, advice: Request["advice"], isPooled: boolean): Diagnostic | undefined {
  const { finding, summaries, label, k } = data;
  if (finding) return warningOf(finding, data.samples ?? [], label, advice);
  const constant = summaries.filter(({ count, variance }) => count > 1 && variance === 0).length;
  const anyVaried = summaries.some(({ variance }) => variance > 0);
  if (constant === 0 || (isPooled && anyVaried)) return undefined;
  return zeroVariance(`${constant} of ${k} alternatives`, "are constant", anyVaried);
}

/** Paired samples only need their differences to be normal. */
function doubtOfDifferences(data: Checked, found: ComparisonColumns, { advice }: Request): Diagnostic | undefined {
  const { samples = [], label, equalVariances } = data;
  const base = samples[found.leader];
  const differences = samples.map((sample) => {
    const difference = new Float64Array(Math.min(sample.length, base.length));
    return difference.map((_, r) => sample[r] - base[r]);
  });
  const { finding, sums } = examineSamples(differences, "normal");
  if (finding && finding.kind !== "binary")
    return warningOf(
      { ...finding, rival: found.leader },
      differences,
      (i) => `${label(i)}, less the leader's,`,
      advice,
    );
  const anyVaried = sums.squares.some((squares) => squares > 0);
  if (equalVariances ? found.pooledVariance > 0 : anyVaried && !found.sawConstantDifference) return undefined;
  return zeroVariance("the difference between two alternatives", "differ by a constant", anyVaried && !equalVariances);
}

function doubtOfPooling({ label }: Checked, index: number): Diagnostic | undefined {
  if (index < 0) return undefined;
  const message = `Alternative ${label(index)} clearly varies more than the others, so one variance does not fit all, and the confidence may not hold. Leave out \`equalVariances\`.`;
  return diagnostic("unequal-variances", message, { doubt: true, index });
}

export function analyse(data: Checked, request: Request): Analysis {
  const { k, summaries, sign, goal, confidence, paired, sequential } = data;
  const binary = data.finding?.kind === "binary";
  // The variance of a 0/1 output follows from its rate.
  const equalVariances = data.equalVariances && !binary && k > 1;
  if (equalVariances && sequential) {
    throw invalid(
      "`equalVariances` needs sample sizes that were fixed beforehand, so it does not go with `sequential`, or with the log of a run.",
    );
  }
  // One without observations is behind all the others.
  const ranked = summaries.map((summary) =>
    summary.count > 0 || binary ? summary : { ...summary, mean: -sign * 1e101 },
  );
  const settings = { goal, confidence, paired, sequential, binary, equalVariances };
  const found = computeComparison({
    ...{ ...settings, sign, leader: request.leader, baseline: request.baseline },
    summaries: ranked,
    samples: paired ? data.samples : undefined,
  });
  const ofShape = (): Diagnostic | undefined =>
    paired ? doubtOfDifferences(data, found, request) : doubtOfOutputs(data, request.advice, equalVariances);
  const doubts = [binary || k === 1 ? undefined : ofShape(), doubtOfPooling(data, found.noisiest), orderWarning(data)];
  return {
    found,
    survivors: summaries.flatMap((_, i) => (found.mostAhead[i] >= 0 ? [i] : [])),
    doubts: doubts.filter((doubt) => doubt !== undefined),
    settings,
  };
}

/** A result's diagnostics after the reader's, and what they leave of the proof. */
export function judged(
  data: Checked,
  { doubts }: Analysis,
  more: readonly Diagnostic[] = [],
): Warned & Pick<Screening, "guarantee"> {
  const warnings = traced(data.provenance, [...doubts, ...more]);
  const hasNoVariance = data.k > 1 && !data.finding && data.summaries.every(({ count }) => count < 2);
  const isApproximate = doubts.some(({ code }) => code === "few-values");
  const isDoubted = hasNoVariance || isApproximate || warnings.diagnostics.some(({ doubt }) => doubt);
  return { guarantee: isDoubted ? "heuristic" : "proven", ...warnings };
}
