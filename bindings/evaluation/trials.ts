import { SelectBestError } from "../diagnostics.js";
import { PROCEDURES } from "../options/procedures.js";
import type { Procedure, ProcedureOptions } from "../options/types.js";
import { Pacer } from "../pacer.js";
import { abortSignal, seedFrom } from "../validate.js";
import { sharedEngine } from "../wasm/engine.js";
import { type Executor, executorOf } from "../work/executor.js";
import { reporter, runExperiment } from "./evaluate.js";
import { experimentFrom } from "./experiment.js";
import type { Systems } from "./problem.js";
import { LONGEST_RUN, usualLength } from "./run-length.js";
import type { BatchOptions, Evaluation } from "./types.js";

/** Streams that no alternative's index can name. */
const SEED_STREAM = -2;
const DRAW_STREAM = -5;
/** The most observations of one evaluation, for each thread: about an hour's work. */
const MOST_WORK = 3e11;
/** A first stage of less than this can make runs far too long, so a few runs are tried first. */
const TINY_FIRST_STAGE = 8;
const FEW_RUNS = 8;
/** They may be this many times the usual length, on average. */
const TOO_LONG = 40;

class RunsTooLong extends SelectBestError {}

/** Nothing, if the procedure's runs were so long that it cannot be worth offering. */
export function unlessTooLong<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error) => (error instanceof RunsTooLong ? undefined : Promise.reject(error)));
}

function usualLengthOf(options: ProcedureOptions, { means, variances }: Systems): number {
  const { within, delta = Number(within ?? 1), confidence = 0, n0 } = options;
  const varianceOf = (rate: number, i: number): number =>
    typeof variances === "number" ? variances : (variances?.[i] ?? Math.max(delta, rate * (1 - rate)));
  const total = means.reduce((sum, mean, i) => sum + varianceOf(mean, i), 0);
  // A low level does not make a run as short as the formula says.
  return usualLength(means.length, total, delta, Math.max(0.9, confidence), n0);
}

/** A series of evaluations, each on fresh replications, that is repeatable from one seed. */
export class Trials {
  private readonly seed: number;
  private readonly executor: Executor | undefined;
  private readonly signal: AbortSignal | undefined;
  private readonly report: (completed: number, total: number) => void;
  private readonly pacer: Pacer = new Pacer();
  private started: number = 0;
  private completed: number = 0;

  /** @param expected The replications likely to be needed. The total that is reported grows if more are. */
  constructor(
    options: BatchOptions,
    private expected: number,
  ) {
    this.seed = seedFrom(options.seed);
    this.executor = executorOf(options.runner);
    this.signal = abortSignal(options.signal);
    this.report = reporter(options.onProgress);
  }

  /** Every run is bounded, and so is their total. */
  async run(options: ProcedureOptions, systems: Systems, replications: number): Promise<Evaluation> {
    const { procedure, n0 = Infinity } = options;
    // Such a run is drawn in one or two steps, however long it is.
    if (PROCEDURES[procedure as Procedure].inBatches && systems.noise === "normal")
      return this.simulate(options, systems, replications);
    const usual = usualLengthOf(options, systems);
    if (usual * replications > MOST_WORK * Math.max(1, this.executor?.threads ?? 1)) {
      throw new SelectBestError(
        "too-large",
        `This needs ${replications} simulated runs of about ${usual.toPrecision(2)} observations each, which would take hours or more. Raise ${options.within ? "`within`, or estimate the cost with `plan`" : "`delta` or lower `confidence`; or use 'betting', which needs no calibration"}.`,
      );
    }
    const bounded = { ...options, maxObservations: Math.ceil(LONGEST_RUN * usual) };
    if (
      n0 < TINY_FIRST_STAGE &&
      (await this.simulate(bounded, systems, FEW_RUNS)).meanObservations > TOO_LONG * usual
    ) {
      throw new RunsTooLong(
        "calibration-failed",
        `With \`n0\` = ${n0}, '${procedure}' takes over ${TOO_LONG} times the observations that this problem needs. Try a larger \`n0\`.`,
      );
    }
    return this.simulate(bounded, systems, replications);
  }

  private async simulate(options: ProcedureOptions, systems: Systems, replications: number): Promise<Evaluation> {
    const seed = sharedEngine().seedAt(this.seed, SEED_STREAM, this.started++);
    this.expected = Math.max(this.expected, Math.ceil(1.05 * (this.completed + replications)));
    const evaluation = await runExperiment(
      experimentFrom({ ...options, ...systems, seed }),
      replications,
      this.executor,
      {
        signal: this.signal,
        pacer: this.pacer,
        onCompleted: (count) => this.report(this.completed + count, this.expected),
      },
    );
    this.completed += replications;
    this.report(this.completed, this.expected);
    return evaluation;
  }

  /** Uniform numbers that depend on the seed and on this number alone. */
  stream(set: number): () => number {
    let draws = 0;
    return () => sharedEngine().uniformAt(this.seed, DRAW_STREAM, set, draws++);
  }

  finish(): void {
    this.report(this.completed, this.completed);
  }
}
