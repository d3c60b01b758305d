import type { ProcedureOptions } from "../options/types.js";
import { Pacer } from "../pacer.js";
import { abortSignal, seedFrom } from "../validate.js";
import { sharedEngine } from "../wasm/engine.js";
import { type Executor, executorOf } from "../work/executor.js";
import { reporter, runExperiment } from "./evaluate.js";
import { experimentFrom } from "./experiment.js";
import type { Systems } from "./problem.js";
import type { BatchOptions, Evaluation } from "./types.js";

/** A stream that no alternative's index can name. */
const SEED_STREAM = -2;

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

  async run(options: ProcedureOptions, systems: Systems, replications: number): Promise<Evaluation> {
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

  finish(): void {
    this.report(this.completed, this.completed);
  }
}
