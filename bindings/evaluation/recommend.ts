import { failure } from "../errors.js";
import { PROCEDURE_NAMES, PROCEDURES } from "../options/procedures.js";
import { defaultN0 } from "../options/spec.js";
import type { Goal, Procedure, ProcedureOptions } from "../options/types.js";
import { fieldsOf } from "../validate.js";
import {
  COST_REPLICATIONS,
  calibratedCandidate,
  calibrationSize,
  isProvenIn,
  optionsFor,
  provenCandidate,
} from "./calibrate.js";
import { LevelSearch, MISSES } from "./level-search.js";
import { PROBLEM_OPTIONS, type Setting, settingFrom } from "./problem.js";
import { Trials } from "./trials.js";
import type { Candidate, Problem, WithBinaryNoise } from "./types.js";

/** What `attempt` gives for the cheapest of a few first-stage sizes. It gives nothing for a size that fails. */
async function cheapest<T>(
  procedure: Procedure,
  { k, n0 }: Setting,
  attempt: (n0: number) => Promise<[T, number] | undefined>,
): Promise<T | undefined> {
  const usual = defaultN0(k, procedure);
  // A rule with a default of its own has it for the sake of rare values, not of cost.
  const sizes = PROCEDURES[procedure].defaultN0 ? [usual] : [Math.ceil(usual / 2), usual, 2 * usual, 4 * usual];
  let best: [T, number] | undefined;
  for (const size of n0 ? [n0] : sizes) {
    if (best && k * size >= best[1]) break;
    const tried = await attempt(size);
    if (tried && (!best || tried[1] < best[1])) best = tried;
  }
  return best?.[0];
}

async function costOf(trials: Trials, setting: Setting, options: ProcedureOptions): Promise<number> {
  return (await trials.run(options, setting.given ?? setting.typical, COST_REPLICATIONS)).meanObservations;
}

async function asProven(trials: Trials, setting: Setting, procedure: Procedure): Promise<Candidate | undefined> {
  if (!isProvenIn(setting, optionsFor(procedure, setting, setting.n0))) return undefined;
  const base = await cheapest(procedure, setting, async (n0) => {
    const tried = optionsFor(procedure, setting, n0);
    return [tried, await costOf(trials, setting, { ...tried, confidence: setting.target })];
  });
  return base && provenCandidate(trials, setting, base);
}

async function asCalibrated(trials: Trials, setting: Setting, procedure: Procedure): Promise<Candidate | undefined> {
  const search = await cheapest(procedure, setting, async (n0) => {
    const tried = new LevelSearch(trials, setting, optionsFor(procedure, setting, n0), false);
    return (await tried.locate(MISSES.rough, 3)) ? [tried, await costOf(trials, setting, tried.options)] : undefined;
  });
  return search && calibratedCandidate(trials, setting, search);
}

/**
 * The procedures that apply when variances are estimates, proven or calibrated to the target, cheapest first.
 * `means`, where given, are used for the cost only; `goal` (default 'max') says how to read them and a skewed `noise`.
 * With `noise: "binary"` they are required, as success rates.
 */
export async function recommend(
  options: (Problem | WithBinaryNoise<Problem>) & { means?: ArrayLike<number> | undefined; goal?: Goal | undefined },
): Promise<Candidate[]> {
  const setting = settingFrom(fieldsOf(options, "recommend", [...PROBLEM_OPTIONS, "means", "goal"]));
  // A level that is calibrated at one rate says little of another, so 0/1 outputs get a proof or nothing.
  const isBinary = setting.typical.noise === "binary";
  const trials = new Trials(options, Math.ceil((isBinary ? 0.2 : 5) * calibrationSize(setting)));
  const candidates: Candidate[] = [];
  for (const procedure of PROCEDURE_NAMES) {
    const { offered, anyShape } = PROCEDURES[procedure];
    let candidate = offered === "proven" ? await asProven(trials, setting, procedure) : undefined;
    if (!candidate && !isBinary && (offered === "calibrated" || anyShape))
      candidate = await asCalibrated(trials, setting, procedure);
    if (candidate) candidates.push(candidate);
  }
  if (candidates.length === 0) {
    throw failure(
      "calibration-failed",
      `No procedure reaches ${setting.target} on this \`noise\`. Try a larger \`n0\`, or 'betting' with a \`range\`.`,
    );
  }
  trials.finish();
  return candidates.sort((a, b) => a.expectedObservations - b.expectedObservations);
}
