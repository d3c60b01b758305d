import { failure } from "../diagnostics.js";
import { PROCEDURE_NAMES, PROCEDURES } from "../options/procedures.js";
import { defaultN0, guaranteeOf, MOST_WITH_PAIRED_VARIANCES, specFrom } from "../options/spec.js";
import type { Goal, Procedure, ProcedureOptions } from "../options/types.js";
import { fieldsOf, invalid, oneOf } from "../validate.js";
import { LevelSearch, lowestPcs, MISSES, replicationsFor } from "./level-search.js";
import { PROBLEM_OPTIONS, type Setting, settingFrom } from "./problem.js";
import { wilsonInterval } from "./summary.js";
import { Trials } from "./trials.js";
import type { Candidate, Evaluation, Problem } from "./types.js";

/** Enough to know a cost within about 2%. */
export const COST_REPLICATIONS = 400;

/** A procedure's options, but for their level. */
export function optionsFor(
  procedure: Procedure,
  { k, delta, variances }: Setting,
  n0: number | undefined,
): ProcedureOptions {
  const traits = PROCEDURES[procedure];
  if (traits.variances === "known") return { procedure, delta, ...(n0 && { n0 }), knownVariances: variances[0] };
  const size = traits.firstStage ? n0 : (n0 ?? defaultN0(k, procedure));
  const unpaired = traits.prefersUnpaired || (traits.pairwise && k > MOST_WITH_PAIRED_VARIANCES);
  return { procedure, delta, ...(size && { n0: size }), ...(unpaired && { paired: false }) };
}

/** The given means set the expected observations; by default the worst case does, unless its variances are a pilot's extremes. */
async function candidateOf(
  trials: Trials,
  setting: Setting,
  found: Omit<Candidate, "expectedObservations">,
): Promise<Candidate> {
  const systems = setting.given ?? (setting.isPilot ? setting.typical : undefined);
  const cost = systems ? await trials.run(found.options, systems, COST_REPLICATIONS) : found.worstCase;
  return { ...found, expectedObservations: cost.meanObservations };
}

/** Whether a procedure's proof covers the setting, as far as can be told without running it. */
export function isProvenIn(setting: Setting, base: ProcedureOptions): boolean {
  const spec = specFrom({ ...base, confidence: setting.target }, setting.k);
  return guaranteeOf(spec) === "proven" && (setting.looksNormal || PROCEDURES[spec.procedure].bets === true);
}

/** A proven procedure at the target itself. Returns nothing if it clearly falls short on noise that is not normal. */
export async function provenCandidate(
  trials: Trials,
  setting: Setting,
  base: ProcedureOptions,
  misses: number = MISSES.fine,
): Promise<Candidate | undefined> {
  const options = { ...base, confidence: setting.target };
  const replications = replicationsFor(misses / Math.sqrt(setting.cases.length), setting.target);
  const evaluations: Evaluation[] = [];
  for (const systems of setting.cases) evaluations.push(await trials.run(options, systems, replications));
  const worstCase = lowestPcs(evaluations);
  const isResampled = typeof setting.typical.noise !== "string";
  if (isResampled && wilsonInterval(worstCase.pcs, replications, 3)[1] < setting.target) return undefined;
  return candidateOf(trials, setting, { options, basis: "proven", worstCase });
}

/** Finishes a search. Returns nothing if no level reaches the target, or if `isWanted` says no to a level on the way. */
export async function calibratedCandidate(
  trials: Trials,
  setting: Setting,
  search: LevelSearch,
  isWanted: () => Promise<boolean> = async () => true,
): Promise<Candidate | undefined> {
  if (!(await search.locate(MISSES.rough, setting.cases.length)) || !(await isWanted())) return undefined;
  if (!(await search.locate(MISSES.fine, 2)) || !(await isWanted())) return undefined;
  const worstCase = await search.confirm();
  return worstCase
    ? candidateOf(trials, setting, { options: search.options, basis: "calibrated", worstCase })
    : undefined;
}

/** About how many replications one calibration takes. */
export function calibrationSize({ cases, target }: Setting): number {
  return replicationsFor(
    cases.length * (2 * MISSES.rough + MISSES.confirm) + Math.min(2, cases.length) * MISSES.fine,
    target,
  );
}

function checkCalibrable(procedure: Procedure, { variances, isPilot }: Setting): void {
  const traits = PROCEDURES[procedure];
  if (traits.delta === "none")
    throw invalid(`\`procedure\` '${procedure}' has no indifference zone, so it has no worst case to calibrate.`);
  if (traits.variances === "known" && (isPilot || variances.some((variance) => variance !== variances[0]))) {
    throw invalid(`\`procedure\` '${procedure}' needs \`variances\` that are known and equal.`);
  }
}

/**
 * Finds the lowest `confidence` to ask of a procedure, at which it still reaches your target in the hardest case: when
 * the best leads all the others by exactly `delta`. Fresh runs then check the result: the one-sided 95% lower bound on
 * their share of correct selections reaches the target. `goal` (default 'max') matters only for a skewed `noise`.
 */
export async function calibrate(
  options: Problem & { procedure: Procedure; goal?: Goal | undefined },
): Promise<Candidate> {
  const fields = fieldsOf(options, "calibrate", [...PROBLEM_OPTIONS, "procedure", "goal"]);
  const procedure = oneOf("procedure", fields.procedure, PROCEDURE_NAMES);
  if (fields.noise === "binary")
    throw invalid("0/1 outputs need no calibration: `procedure` 'betting' is proven for them.");
  const setting = settingFrom(fields);
  checkCalibrable(procedure, setting);
  const base = optionsFor(procedure, setting, setting.n0);
  const isProven = isProvenIn(setting, base);
  const trials = new Trials(options, calibrationSize(setting));
  const search = new LevelSearch(trials, setting, base, isProven);

  let candidate = await calibratedCandidate(trials, setting, search);
  if (isProven && (candidate?.options.confidence ?? 1) >= setting.target)
    candidate = await provenCandidate(trials, setting, base);
  if (!candidate) {
    const advice = base.n0 ? `a larger \`n0\` than ${base.n0}` : "a procedure with a larger `n0`";
    throw failure(
      "calibration-failed",
      `No level makes '${procedure}' reach ${setting.target} here: asked for ${search.options.confidence}, it achieves ${search.worst?.pcs.toFixed(4)}. Try ${advice}, or a proven procedure such as 'betting'.`,
    );
  }
  trials.finish();
  return candidate;
}
