import type { Simulator } from "../options/types.js";
import type { Source } from "../work/replication.js";
import { replicationOf } from "../work/replication.js";
import { Rounds } from "./rounds.js";
import type { Run } from "./run.js";

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

/** Answers every stage with calls of `simulate` on this thread. A synchronous simulator costs no promise. */
export async function sampleLocally<T>(
  run: Run,
  source: Source,
  alternatives: readonly T[],
  simulate: Simulator<T>,
  concurrency: number,
): Promise<void> {
  const { state } = run;

  function call(index: number, replication: number): void {
    let value: unknown;
    try {
      value = simulate(alternatives[index], replicationOf(source, index, replication));
    } catch (cause) {
      run.simulatorThrew(cause, index, replication);
      return;
    }
    if (typeof value === "number" || !isThenable(value)) run.observe(index, replication, value);
    else follow(value, index, replication);
  }

  function follow(promise: PromiseLike<unknown>, index: number, replication: number): void {
    run.track(
      Promise.resolve(promise).then(
        (value) => run.observe(index, replication, value),
        (cause) => run.simulatorThrew(cause, index, replication),
      ),
    );
  }

  while (!state.done && !run.error) {
    for (const rounds = new Rounds(state); rounds.advance(); ) {
      if (run.mustPause(concurrency)) await run.pause(concurrency);
      if (run.error) return;
      call(rounds.index, rounds.replication);
    }
    if (run.inFlight > 0) await run.pause(1);
    run.endStage();
  }
}
