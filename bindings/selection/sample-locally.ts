import type { Simulator } from "../options/types.js";
import type { Source } from "../work/replication.js";
import { replicationOf } from "../work/replication.js";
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
    const requests = state.ledger.requests();
    for (let r = 0; r < requests.length; r += 3) {
      const index = requests[r];
      const end = requests[r + 1] + requests[r + 2];
      const inHand = state.inHand(index);
      for (let replication = requests[r + 1]; replication < end; replication++) {
        if (inHand?.has(replication)) continue;
        if (run.mustPause(concurrency)) await run.pause(concurrency);
        if (run.error) return;
        call(index, replication);
      }
    }
    if (run.inFlight > 0) await run.pause(1);
    run.endStage();
  }
}
