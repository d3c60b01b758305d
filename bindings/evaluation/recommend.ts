import { defaultN0, goalFrom } from "../options/spec.js";
import type { Goal, Procedure, ProcedureOptions } from "../options/types.js";
import { type Fields, fieldsOf, invalid } from "../validate.js";
import { COST_REPLICATIONS, calibratedCandidate, calibrationSize, optionsFor, provenCandidate } from "./calibrate.js";
import { meansFrom } from "./experiment.js";
import { LevelSearch, MISSES } from "./level-search.js";
import { PROBLEM_OPTIONS, type Setting, type Systems, settingFrom } from "./problem.js";
import { Trials } from "./trials.js";
import type { Candidate, Problem } from "./types.js";

// None of these needs known or equal variances. 'rinott-bound' always costs more than 'rinott'.
const PROVEN: readonly Procedure[] = ["kn", "nsgs", "dudewicz-dalal", "rinott"];
const CALIBRATED: readonly Procedure[] = ["dk3", "biz", "kn++"];

function costedOnFrom(fields: Fields, { k, variances }: Setting): Systems | undefined {
  if (fields.goal !== undefined) goalFrom(fields.goal);
  if (fields.means === undefined) return undefined;
  const means = meansFrom(fields.means, "normal");
  if (means.length !== k)
    throw invalid(`\`means\` must have length ${k}, one for each alternative; got ${means.length}.`);
  return { means, variances };
}

/** What `attempt` gives for the cheapest of a few first-stage sizes. It gives nothing for a size that fails. */
async function cheapest<T>(
  { k, n0 }: Setting,
  attempt: (n0: number) => Promise<[T, number] | undefined>,
): Promise<T | undefined> {
  const usual = defaultN0(k);
  let best: [T, number] | undefined;
  for (const size of n0 ? [n0] : [Math.ceil(usual / 2), usual, 2 * usual, 4 * usual]) {
    if (best && k * size >= best[1]) break;
    const tried = await attempt(size);
    if (tried && (!best || tried[1] < best[1])) best = tried;
  }
  return best?.[0];
}

/**
 * The procedures that apply when variances are estimates, proven or calibrated to the target, cheapest first.
 * `means`, where given, are used for the cost only; `goal` (default 'max') says how to read them.
 */
export async function recommend(
  options: Problem & { means?: ArrayLike<number> | undefined; goal?: Goal | undefined },
): Promise<Candidate[]> {
  const fields = fieldsOf(options, "recommend", [...PROBLEM_OPTIONS, "means", "goal"]);
  const setting = settingFrom(fields);
  const costedOn = costedOnFrom(fields, setting);
  const trials = new Trials(options, (CALIBRATED.length + 2) * calibrationSize(setting));
  const costOf = async (tried: ProcedureOptions): Promise<number> =>
    (await trials.run(tried, costedOn ?? setting.typical, COST_REPLICATIONS)).meanObservations;
  const candidates: Candidate[] = [];

  for (const procedure of PROVEN) {
    const base = await cheapest(setting, async (n0) => {
      const tried = optionsFor(procedure, setting, n0);
      return [tried, await costOf({ ...tried, confidence: setting.target })];
    });
    if (base) candidates.push(await provenCandidate(trials, setting, base, costedOn));
  }
  for (const procedure of CALIBRATED) {
    const search = await cheapest(setting, async (n0) => {
      const tried = new LevelSearch(trials, setting, optionsFor(procedure, setting, n0), false);
      return (await tried.locate(MISSES.rough, 3)) ? [tried, await costOf(tried.options)] : undefined;
    });
    const candidate = search && (await calibratedCandidate(trials, setting, search, costedOn));
    if (candidate) candidates.push(candidate);
  }
  trials.finish();
  return candidates.sort((a, b) => a.expectedObservations - b.expectedObservations);
}
