// Turns the options of `evaluate` into an experiment, or says what is wrong with them.
import { messageOf, show } from "../diagnostics.js";
import { PROCEDURES } from "../options/procedures.js";
import { checkEnds, goalFrom, type Spec, signOf, specFrom } from "../options/spec.js";
import type { Goal, Procedure } from "../options/types.js";
import { partsOfWithin } from "../options/within.js";
import {
  checkSize,
  expected,
  type Fields,
  invalid,
  isList,
  LARGEST_VALUE,
  numberList,
  oneOf,
  positive,
  seedFrom,
  variancesFor,
} from "../validate.js";
import type { Experiment } from "../work/units.js";

type Systems = Pick<Experiment, "means" | "variances" | "noise">;

const LARGEST_SAMPLE = 10_000_000;

const least = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b));
const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));

export function noiseFrom(noise: unknown = "normal"): Experiment["noise"] {
  if (typeof noise === "string") return oneOf("noise", noise, ["normal", "binary"]);
  if (!isList(noise) || noise.length < 2 || noise.length > LARGEST_SAMPLE) {
    throw expected("noise", `'normal', 'binary', or a sample of 2 to ${LARGEST_SAMPLE} numbers`, noise);
  }
  const sample = numberList("noise", noise, -LARGEST_VALUE, LARGEST_VALUE);
  if (greatest(sample) - least(sample) >= 1 / LARGEST_VALUE) return sample;
  throw invalid("`noise` must vary: a sample whose values are all the same cannot be standardised.");
}

export function meansFrom(means: unknown, noise: Experiment["noise"]): number[] {
  return noise === "binary"
    ? numberList("means", means, 0, 1)
    : numberList("means", means, -LARGEST_VALUE, LARGEST_VALUE);
}

export function refuseVariances(variances: unknown): undefined {
  if (variances === undefined) return undefined;
  throw invalid("With `noise` 'binary', `means` are success rates, and there are no `variances`.");
}

/** How many standard deviations the noise reaches below and above its mean. */
function reachOf(noise: "normal" | number[]): [number, number] {
  if (noise === "normal") return [Infinity, Infinity];
  const mean = noise.reduce((total, x) => total + x, 0) / noise.length;
  const deviation = Math.sqrt(noise.reduce((total, x) => total + (x - mean) ** 2, 0) / noise.length);
  return [(mean - least(noise)) / deviation, (greatest(noise) - mean) / deviation];
}

/** A run would end in an error at the first observation outside the range. */
function checkRange([lowest, highest]: readonly number[], { means, variances = 0, noise }: Systems): void {
  const [below, above] = noise === "binary" ? [0, 0] : reachOf(noise);
  const slack = 1e-9 * (highest - lowest);
  const outside = means.findIndex((mean, i) => {
    const deviation = Math.sqrt(typeof variances === "number" ? variances : variances[i]);
    const ends =
      noise === "binary" ? [0, 1] : deviation > 0 ? [mean - below * deviation, mean + above * deviation] : [mean];
    return ends.some((end) => end < lowest - slack || end > highest + slack);
  });
  if (outside < 0) return;
  const advice = noise === "normal" ? " Normal outputs have no bounds: give a `noise` that has." : "";
  throw invalid(`The outputs of alternative ${outside} would fall outside \`range\`.${advice}`);
}

/** The gap below the best mean at which the best leads by the share `relativeDelta` of the other. */
function relativeGap({ relativeDelta = 0 }: Spec, means: readonly number[], goal: Goal): number {
  const best = goal === "max" ? greatest(means) : least(means);
  if (best <= 0) throw invalid(`With \`relativeDelta\`, the best of \`means\` must be positive; got ${best}.`);
  return (relativeDelta * best) / (1 + signOf(goal) * relativeDelta);
}

/** The gap below the best mean, or the last of the `top` ones, that `within` allows. */
export function gapWithin(
  { within = 0, top = 1 }: Pick<Spec, "within" | "top">,
  means: readonly number[],
  goal: Goal,
): number {
  const { margin, share } = partsOfWithin(within);
  if (share === 0) return margin;
  const best = Float64Array.from(means)
    .sort()
    .at(goal === "max" ? -top : top - 1) as number;
  if (best <= 0) throw invalid(`With a percentage as \`within\`, the best of \`means\` must be positive; got ${best}.`);
  return (share * best) / (goal === "max" ? 1 + share : 1);
}

function systemsFrom(fields: Fields, k: number): Systems {
  const noise = noiseFrom(fields.noise);
  const means = meansFrom(fields.means, noise);
  if (means.length !== k) throw invalid(`\`means\` must have one number for each of the ${k} alternatives.`);
  const variances =
    noise === "binary" ? refuseVariances(fields.variances) : variancesFor("variances", fields.variances, k);
  return { means, variances, noise };
}

/** Here a `delta` also sets `pgs`, so every procedure takes one. */
export function experimentFrom(fields: Fields): Experiment {
  if (!isList(fields.means) || fields.means.length === 0) {
    throw expected("means", "an array with one number for each alternative", fields.means);
  }
  const k = checkSize(fields.means.length);
  const ignoresDelta = PROCEDURES[fields.procedure as Procedure]?.delta === "none" && fields.within === undefined;
  const given: unknown[] = Array.isArray(fields.constraints) ? fields.constraints : [];
  const parts = given.map((constraint) => {
    const { means, variances, noise, ...limit } = Object(constraint) as Fields;
    return { truth: { means, variances, noise }, limit };
  });
  const constraints = given.length > 0 ? parts.map(({ limit }) => limit) : fields.constraints;
  const spec = specFrom({ ...fields, constraints, ...(ignoresDelta && { delta: undefined }) }, k);
  checkEnds(spec);
  const goal = goalFrom(fields.goal === undefined ? "max" : fields.goal);
  const { means, variances, noise } = systemsFrom(fields, k);
  const metrics = spec.constraints?.map(({ metric, range }, c) => {
    try {
      const systems = systemsFrom(parts[c].truth, k);
      if (range) checkRange(range, systems);
      return systems;
    } catch (error) {
      throw invalid(`In the constraint on ${show(metric)}: ${messageOf(error)}`);
    }
  });
  const gap = fields.delta === undefined ? 0 : positive("delta", fields.delta);
  const goodWithin =
    spec.within !== undefined
      ? gapWithin(spec, means, goal)
      : spec.relativeDelta
        ? relativeGap(spec, means, goal)
        : gap;
  const experiment = { spec, goal, means, variances, noise, seed: seedFrom(fields.seed), goodWithin, metrics };
  if (spec.range) checkRange(spec.range, experiment);
  return experiment;
}
