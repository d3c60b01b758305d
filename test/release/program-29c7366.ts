// A pin: a user's program that compiled against release 29c7366, and must always. It is never run or edited.
import {
  bechhoferConstant,
  type Candidate,
  calibrate,
  createSelection,
  decreasingVariances,
  dudewiczDalalConstant,
  type EvaluateOptions,
  type Evaluation,
  evaluate,
  type Goal,
  increasingVariances,
  init,
  monotoneMeans,
  type Outcome,
  type Procedure,
  type ProcedureOptions,
  probabilityOfCorrectSelection,
  type Random,
  type Replication,
  type Request,
  type Runner,
  recommend,
  restoreSelection,
  rinottBoundConstant,
  rinottConstant,
  robbinsSobelStarrLaw,
  SelectBestError,
  type Selection,
  type SelectOptions,
  sampleSize,
  screen,
  selectBest,
  slippageMeans,
  sphereRadii,
} from "select-best";
import * as asymptotics from "select-best/asymptotics";
import { type QueueOptions, queueRunner } from "select-best/bullmq";
import { threadRunner } from "select-best/threads";
import { serve } from "select-best/worker";

const goals: Goal[] = ["max", "min"];
export const procedures: Procedure[] = [
  ...(["kn", "kn++", "dk1", "dk2", "dk3", "biz", "fan-hong", "robbins-sobel-starr", "bechhofer"] as const),
  ...(["dudewicz-dalal", "rinott", "rinott-bound", "nsgs", "ocba"] as const),
];
const rule: ProcedureOptions = {
  ...{ procedure: "kn", delta: 1, confidence: 0.9, n0: 10, paired: false, top: 1, maxObservations: 1e4 },
  knownVariances: new Float64Array(2),
};
const queue: QueueOptions = { url: "redis://localhost", queue: "mine", patience: 1000 };
const runners: Runner[] = [
  queueRunner(queue),
  threadRunner(),
  threadRunner({ threads: 2, simulator: new URL("model.js", import.meta.url) }),
  threadRunner({ simulator: "model.js", worker: () => new Worker("worker.js", { type: "module" }) }),
  { close: async () => {} },
];
const signal: AbortSignal = new AbortController().signal;

function simulate(design: { mean: number }, { index, replication, seed, random }: Replication): number {
  const stream: Random = random;
  return design.mean + index + replication + seed + stream() + stream.normal();
}
serve(simulate);
serve();

/** As a user's own test would make them. */
export const mocks: [Replication, Outcome, Request] = [
  { index: 0, replication: 0, seed: 0, random: Object.assign(() => 0, { normal: () => 0 }) },
  {
    ...{ bestIndex: 0, selected: [0], survivors: [0], status: "complete", guarantee: "proven", procedure: "kn" },
    ...{ goal: "max", confidence: 0.9, observations: 0, warnings: [], estimates: [{ count: 0, mean: 0, variance: 0 }] },
  },
  { index: 0, from: 0, count: 1 },
];

export function read(outcome: Outcome): (number | undefined)[] {
  const status: "complete" | "budget" | "running" = outcome.status;
  const guarantee: "proven" | "asymptotic" | "heuristic" | "none" = outcome.guarantee;
  const words: string[] = [status, guarantee, outcome.procedure, outcome.goal, ...outcome.warnings];
  const estimate: { count: number; mean: number; variance: number; eliminatedAt?: number } = outcome.estimates[0];
  const optional: { tolerance?: number; delta?: number } = outcome;
  const { bestIndex, selected, survivors, confidence, observations } = outcome;
  return [bestIndex, ...selected, ...survivors, confidence, observations, words.length, estimate.mean, optional.delta];
}

export async function select(): Promise<number> {
  const options: SelectOptions<{ mean: number }> = {
    ...{ ...rule, alternatives: [{ mean: 1 }] as const, simulate, goal: goals[0], seed: 1, commonRandomNumbers: true },
    ...{ concurrency: 2, runner: runners[0], signal, resume: "" },
    onProgress: ({ observations, survivors, leader }) => void [observations + survivors + leader],
    onCheckpoint: async (checkpoint: string) => void checkpoint.length,
  };
  options.signal?.throwIfAborted();
  try {
    const result: Outcome & { best: { mean: number }; seed: number } = await selectBest(options);
    const { best } = await selectBest({ alternatives: ["a"], simulate: async (name) => name.length, goal: "min" });
    return result.best.mean + best.length;
  } catch (error) {
    if (!(error instanceof SelectBestError)) throw error;
    const { code, checkpoint }: { code: string; checkpoint?: string } = error;
    if (error.code === "a code of my own") return 0;
    throw new SelectBestError(code + checkpoint, "It failed.", { cause: error });
  }
}

export function stepByStep(): number[] {
  const selection: Selection = createSelection({ ...rule, k: 2, goal: "max" });
  const requests: Request[] = selection.ask();
  if (!selection.done) selection.tell(requests[0], new Float64Array(requests[0].count));
  restoreSelection(selection.save(), { maxObservations: 1e5 }).tell({ index: 0, from: 0 }, [1]);
  read(restoreSelection(selection.save()).outcome());
  const screened: { survivors: number[] } = screen({ samples: [[1]], goal: "max" });
  return [
    ...screened.survivors,
    ...screen({ samples: [[1], new Int32Array(1)], goal: "min", confidence: 0.9 }).survivors,
  ];
}

export async function experiment(): Promise<(number | undefined)[]> {
  const options: EvaluateOptions = {
    ...{ ...rule, goal: "min", replications: 10, seed: 1, runner: runners[1], signal },
    means: [...slippageMeans({ k: 2, delta: 1, top: 1 }), ...monotoneMeans({ k: 2, delta: 1 })],
    variances: [...increasingVariances({ k: 2 }), ...decreasingVariances({ k: 2 })],
    onProgress: ({ completed, total }) => void [completed / total],
  };
  const variances: number | ArrayLike<number> = options.variances;
  const result: Evaluation = await evaluate({ ...options, variances });
  const interval: [number, number] = result.pcsInterval;
  const problem = { k: 2, delta: 1, confidence: 0.9, variances: 1, pilotSizes: [5, 5], n0: 10, seed: 1, signal };
  const candidates: Candidate[] = [
    await calibrate({ ...problem, procedure: "dk3", runner: runners[1] }),
    ...(await recommend({ ...problem, means: [0, 1], goal: "max", onProgress: ({ completed }) => void completed })),
  ];
  const [{ basis, worstCase, expectedObservations, options: chosen }] = candidates;
  const kept: { basis: "proven" | "calibrated"; worstCase: Evaluation } = { basis, worstCase };
  const level: { delta?: number; confidence?: number; n0?: number } = chosen;
  await selectBest({ ...chosen, alternatives: [0], goal: "max" });
  return [
    ...[result.replications, result.seed, result.pcs, result.pcsStdError, ...interval, result.pgs, result.truncated],
    ...[result.meanOpportunityCost, result.meanObservations, result.observationsStdError],
    ...[...result.wrongEliminationsByLevel, kept.worstCase.pcs, expectedObservations, level.n0],
  ];
}

export async function load(bytes: BufferSource, module: WebAssembly.Module): Promise<void> {
  await Promise.all([init(), init(bytes), init(new Uint8Array(1)), init(module), runners[0].close()]);
}

const level = { k: 10, confidence: 0.9 };
const staged = { ...level, n0: 10 };
const scale = { delta: 1, variance: 4 };
const law = robbinsSobelStarrLaw({ ...level, nStar: 10 });
export const radii: Float64Array = sphereRadii(level);
export const constants: number[] = [
  ...[bechhoferConstant({ ...level, top: 2 }), dudewiczDalalConstant(staged), rinottConstant(staged)],
  ...[rinottBoundConstant(staged), sampleSize({ ...level, ...scale, top: 2 })],
  probabilityOfCorrectSelection({ k: 10, n: 10, ...scale, top: 2 }),
  ...[law.expectedSampleSize, law.pcsBound, law.distribution[0].n, law.distribution[0].probability],
  asymptotics.approximateSampleSize({ k: 10, ...scale, top: 2, exponent: 0.5 }),
  asymptotics.approximateDudewiczDalalConstant(staged),
  asymptotics.approximateRinottBoundConstant(staged),
  asymptotics.relativeEfficiency(staged),
  asymptotics.limitingRelativeEfficiency({ n0: 10 }),
  asymptotics.approximateBestFirstStageSize({ ...level, procedure: "rinott-bound" }),
  asymptotics.bestFirstStageSize({ ...level, ...scale, procedure: "dudewicz-dalal" }),
  asymptotics.twoStageExpectedObservations({ ...staged, procedure: "rinott", delta: 1, variances: [1] }),
  asymptotics.fanHongExpectedSampleSize({ ...level, gap: 1, variance: 4 }),
  asymptotics.weightedMaximaLimit({
    groups: [{ weight: 1, size: 10, fixed: true }],
    threshold: 1,
    degreesOfFreedom: 3,
  }),
];
