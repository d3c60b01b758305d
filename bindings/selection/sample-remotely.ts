import { messageOf, SelectBestError } from "../errors.js";
import { badObservation } from "../validate.js";
import type { Executor } from "../work/executor.js";
import type { Source } from "../work/replication.js";
import { type Call, MOST_CALLS, type SimulateResult } from "../work/units.js";
import { Rounds } from "./rounds.js";
import type { Run } from "./run.js";

function absorb(run: Run, calls: readonly Call[], { values, thrown, badValue }: SimulateResult): void {
  for (let n = 0; n < values.length; n++) run.observe(calls[n].index, calls[n].replication, values[n]);
  if (values.length === calls.length) return;
  const { index, replication } = calls[values.length];
  if (thrown) run.simulatorThrew(Object.assign(new Error(thrown.message), thrown), index, replication);
  else run.fail(badObservation(badValue ?? "nothing", run.state.label(index), replication));
}

/** Answers every stage through a runner. Quick calls travel in groups; slow ones alone, so each is saved. */
export async function sampleRemotely(
  run: Run,
  source: Source,
  alternatives: readonly unknown[],
  executor: Executor,
  concurrency: number,
  cancelled: AbortSignal,
): Promise<void> {
  const { state } = run;
  const { seed, commonRandomNumbers } = source;
  let millisecondsPerCall = Infinity;

  async function send(calls: Call[]): Promise<void> {
    try {
      const result = await executor.run({ kind: "simulate", seed, commonRandomNumbers, calls }, cancelled);
      millisecondsPerCall = result.milliseconds / calls.length;
      absorb(run, calls, result);
    } catch (cause) {
      // A copy, because the run attaches its checkpoint, and other runs may share the runner's error.
      const ours = cause instanceof SelectBestError;
      run.fail(
        new SelectBestError(ours ? cause.code : "runner-failed", messageOf(cause), {
          cause: ours ? cause.cause : cause,
        }),
      );
    }
  }

  while (!state.done && !run.error) {
    const share = Math.ceil(state.ledger.stageTotal / Math.min(concurrency, executor.slots));
    let unit: Call[] = [];
    for (const rounds = new Rounds(state); rounds.advance(); ) {
      const { index, replication } = rounds;
      unit.push({ alternative: alternatives[index], index, replication });
      if (unit.length < Math.min(share, MOST_CALLS, executor.unitMilliseconds / millisecondsPerCall)) continue;
      run.track(send(unit));
      unit = [];
      await run.pause(Math.min(concurrency, executor.slots));
      if (run.error) return;
    }
    if (unit.length > 0) run.track(send(unit));
    await run.pause(1);
    run.endStage();
  }
}
