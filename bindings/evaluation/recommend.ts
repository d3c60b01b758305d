import { failure } from "../diagnostics.js";
import { PROCEDURE_NAMES, PROCEDURES } from "../options/procedures.js";
import type { Goal } from "../options/types.js";
import { fieldsOf, invalid } from "../validate.js";
import { calibrationSize, isProvenIn, optionsFor } from "./calibrate.js";
import { PROBLEM_OPTIONS, settingFrom } from "./problem.js";
import { isLarge, Race } from "./race.js";
import { recommendDuels } from "./recommend-duels.js";
import { Trials } from "./trials.js";
import type { Candidate, Problem, ProblemWithin, WithBinaryNoise } from "./types.js";

/**
 * Lists the procedures that suit a problem whose variances are estimates, cheapest first. Each is proven, or is
 * calibrated to reach your confidence. In a large problem, those that need calibrating are left out unless they can be
 * the cheapest. `means` only set the cost, but with `noise: "binary"` they are required, as success rates. `goal`
 * (default 'max') says how to read them and a skewed `noise`. With `within` in place of `delta`, the candidates are the
 * paired duel and, if its proof covers the noise, the unpaired one. `means` with `pilotSizes` then count as estimates, and
 * the cost is for true means that could have given them.
 */
export async function recommend(
  options: (Problem | WithBinaryNoise<Problem> | ProblemWithin | WithBinaryNoise<ProblemWithin>) & {
    means?: ArrayLike<number> | undefined;
    goal?: Goal | undefined;
  },
): Promise<Candidate[]> {
  const fields = fieldsOf(options, "recommend", [...PROBLEM_OPTIONS, "means", "goal", "within", "pairedVariances"]);
  if (fields.within !== undefined) return recommendDuels(options, fields);
  if (fields.pairedVariances !== undefined) throw invalid("`pairedVariances` needs `within`.");
  const setting = settingFrom(fields);
  // A level that is calibrated at one rate says little of another, so 0/1 outputs get a proof or nothing.
  const isBinary = setting.typical.noise === "binary";
  const calibrations = isBinary ? 0.2 : isLarge(setting) ? 1.5 : 5;
  const trials = new Trials(options, Math.ceil(calibrations * calibrationSize(setting)));
  const race = new Race(trials, setting);
  const { candidates } = race;
  // A level that is calibrated on residuals without their tail is too low.
  const suitable = PROCEDURE_NAMES.filter(
    (name) => PROCEDURES[name].offered && (!setting.mayHideTail || PROCEDURES[name].bets),
  );
  await race.addProven(
    suitable.filter(
      (name) => PROCEDURES[name].offered === "proven" && isProvenIn(setting, optionsFor(name, setting, setting.n0)),
    ),
  );
  const unproven = suitable.filter((name) => !candidates.some(({ options }) => options.procedure === name));
  if (!isBinary)
    await race.addCalibrated(
      unproven.filter((name) => PROCEDURES[name].offered === "calibrated" || PROCEDURES[name].bets),
    );
  if (candidates.length === 0) {
    throw failure(
      "calibration-failed",
      `No procedure reaches ${setting.target} on this \`noise\`. Try a larger \`n0\`, or 'betting' with a \`range\`.`,
    );
  }
  trials.finish();
  return candidates.sort((a, b) => a.expectedObservations - b.expectedObservations);
}
