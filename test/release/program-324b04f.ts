// A pin: a user's program that compiled against release 324b04f, and must always. It is never run or edited.
import {
  type BatchOptions,
  type Compared,
  type CompareOptions,
  type Comparison,
  type Constraint,
  compare,
  createSelection,
  type ErrorCode,
  type Estimate,
  type EvaluateOptions,
  evaluate,
  type Guarantee,
  type Interval,
  type Level,
  type Noise,
  type Observation,
  type Outcome,
  type Problem,
  type Procedure,
  type Progress,
  recommend,
  type Screening,
  type ScreenOptions,
  SelectBestError,
  type SelectionOptions,
  type Simulator,
  type Summary,
  screen,
  selectBest,
  type WithBinaryNoise,
} from "select-best";
import { type ThreadOptions, threadRunner } from "select-best/threads";

export const procedures: Procedure[] = ["betting", "knowledge-gradient"];
export const code: ErrorCode = "infeasible";
const constraints: Constraint[] = [
  { metric: "wait", atMost: 5, tolerance: 0.2 },
  { metric: "served", atLeast: 0.9, tolerance: 0.01, range: [0, 1] },
];
const simulate: Simulator<number> = (mean, { random }): Observation => ({ cost: mean, served: random() < 0.5 });
const threads: ThreadOptions = { threads: 2 };

export async function select(): Promise<[number, Guarantee, number | undefined, Estimate[]] | Outcome | undefined> {
  try {
    const { best, guarantee, unusedObservations, estimates } = await selectBest({
      ...{ alternatives: [1, 2], simulate, goal: "min", objective: "cost", constraints },
      ...{ relativeDelta: 0.02, range: [0, 9], retries: 2, onFailure: "drop", timeout: 5, lookahead: true },
      onProgress: ({ leader }: Progress) => leader,
      onObservation: ({ index, replication, value }) => [index + replication, value],
    });
    return [best, guarantee, unusedObservations, estimates];
  } catch (error) {
    return error instanceof SelectBestError ? error.outcome : undefined;
  }
}

const stepwise: SelectionOptions = { k: 2, goal: "max", delta: 1, objective: "cost", constraints };
const selection = createSelection(stepwise);
for (const request of selection.ask({ ahead: 2 })) selection.tell(request, [true, 1, { cost: 1 }]);
const { estimates, relativeDelta } = selection.outcome();
const { metrics, failures, dropped, feasible, violated } = estimates[0];
export const fields: [(number | undefined)[], (boolean | undefined)[]] = [
  [relativeDelta, metrics?.cost, failures, violated],
  [dropped, feasible],
];

const summaries: Summary[] = estimates;
const data: CompareOptions = { summaries, goal: "max", confidence: 0.9, sequential: true };
const comparison: Comparison = compare(data);
const { interval, behind, versusBest }: Compared = comparison.alternatives[comparison.leader];
export const intervals: Interval[] = [interval, behind, versusBest];
const paired: ScreenOptions = { samples: [[true, false], new Float64Array(2)], goal: "min", paired: true };
export const screening: Screening = screen(paired);

// Programs build results themselves, in mocks and caches.
export const mocks: [Outcome, Screening, Comparison] = [
  {
    ...{ bestIndex: 0, selected: [0], survivors: [0], status: "complete", guarantee: "proven", procedure: "betting" },
    ...{ goal: "max", confidence: 0.95, observations: 0, estimates: [], warnings: [] },
  },
  { survivors: [0], guarantee: "proven", warnings: [] },
  { leader: 0, survivors: [0], alternatives: [], warnings: [] },
];

const batch: BatchOptions = { runner: threadRunner(threads), seed: 1 };
const noise: Noise = [1, 2, 4];
const rates: WithBinaryNoise<EvaluateOptions> = { noise: "binary", means: [0.5, 0.6], delta: 0.1, replications: 9 };
const level: Level = { k: 2, confidence: 0.9 };
const problem: Problem = { ...level, ...batch, delta: 1, variances: 1, noise };
export const work = [
  evaluate(rates),
  evaluate({
    ...rates,
    constraints: [{ metric: "wait", atMost: 5, tolerance: 1, means: [3, 4], variances: 1, noise }],
  }),
  recommend(problem),
  recommend({ ...level, delta: 0.1, noise: "binary", means: [0.5, 0.6] }),
];
