// A user's program under the strictest settings. It is compiled, never run.
import {
  type BatchOptions,
  bechhoferConstant,
  calibrate,
  createSelection,
  type ErrorCode,
  type Estimate,
  type EvaluateOptions,
  evaluate,
  type Guarantee,
  init,
  type Level,
  type Problem,
  type Progress,
  recommend,
  restoreSelection,
  type ScreenOptions,
  type SelectBestError,
  type Simulator,
  screen,
  selectBest,
  slippageMeans,
} from "select-best";
import { approximateSampleSize, bestFirstStageSize, weightedMaximaLimit } from "select-best/asymptotics";
import { queueRunner } from "select-best/bullmq";
import { type ThreadOptions, threadRunner } from "select-best/threads";
import { serve } from "select-best/worker";

type Optional<T> = { [Name in keyof T]-?: object extends Pick<T, Name> ? Name : never }[keyof T];
/** `true` if every optional field of the call's options accepts undefined. */
declare function withUnset<T>(
  call: (options: T) => unknown,
): Record<Optional<T>, undefined> extends Partial<T> ? true : false;

export const acceptUndefined: true[] = [
  ...[
    withUnset(selectBest<number>),
    withUnset(createSelection),
    withUnset<Extract<ScreenOptions, { summaries?: undefined; counts?: undefined }>>(screen),
    withUnset<EvaluateOptions>(evaluate),
    withUnset(calibrate),
  ],
  ...[
    withUnset<Problem>(recommend),
    withUnset(slippageMeans),
    withUnset(bechhoferConstant),
    withUnset(approximateSampleSize),
  ],
  ...[
    withUnset(bestFirstStageSize),
    withUnset(weightedMaximaLimit),
    withUnset(queueRunner),
    withUnset<ThreadOptions>(threadRunner),
  ],
];
// @ts-expect-error The check above can fail.
export const refuses: true = withUnset((options: { seed?: number }) => options);
restoreSelection("", { maxObservations: undefined });

const simulate: Simulator<number> = (mean, { random }) => mean + random.normal();
const threads: ThreadOptions = { threads: 2 };
const batch: BatchOptions = { runner: threadRunner(threads) };
const level: Level = { k: 2, confidence: 0.9 };
export const problem: Problem = { ...level, ...batch, delta: 1, variances: 1 };
serve(simulate);
await init(new Uint8Array(1));
const onProgress = ({ leader }: Progress): number => leader;
const result = await selectBest({ alternatives: [1], simulate, goal: "max", onProgress });
export const parts: [Estimate[], Guarantee] = [result.estimates, result.guarantee];

// An editor can only offer the codes if they have not been absorbed into `string`.
export const code: Extract<SelectBestError["code"], ErrorCode> = "aborted";
// @ts-expect-error It is not a code.
export const misspelt: ErrorCode = "abort";
