import type { Simulator } from "../options/types.js";
import { isThenable } from "../validate.js";
import { replicationOf, type Source } from "../work/replication.js";
import { timedOut } from "../work/units.js";
import { sampleAhead } from "./lookahead.js";
import type { Run } from "./run.js";
import type { Fault } from "./state.js";

export interface Sampling<T> {
  source: Source;
  alternatives: readonly T[];
  /** In the order in which they are met. */
  items: readonly unknown[] | undefined;
  concurrency: number;
  /** In seconds. */
  timeout: number | undefined;
}

function within(seconds: number, promise: PromiseLike<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(Object.assign(new Error(), timedOut(seconds))), 1000 * seconds);
    Promise.resolve(promise)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** Answers every stage with calls of `simulate` on this thread. A synchronous simulator costs no promise. */
export async function sampleLocally<T>(run: Run, sampling: Sampling<T>, simulate: Simulator<T>): Promise<void> {
  const { state, intake } = run;
  const { source, alternatives, items, concurrency, timeout } = sampling;

  function call(index: number, replication: number, tries: number): void {
    let fault: Fault | undefined;
    let value: unknown;
    try {
      const context = replicationOf(source, index, replication);
      value = simulate(alternatives[index], items ? Object.assign(context, { item: items[replication] }) : context);
    } catch (cause) {
      fault = run.thrown(cause, index, replication);
    }
    if (typeof value !== "number" && isThenable(value)) follow(value, index, replication, tries);
    else settle(fault ?? run.observe(index, replication, value), index, replication, tries);
  }

  function follow(promise: PromiseLike<unknown>, index: number, replication: number, tries: number): void {
    run.track(
      (timeout === undefined ? Promise.resolve(promise) : within(timeout, promise)).then(
        (value) => settle(run.observe(index, replication, value), index, replication, tries),
        (cause) => settle(run.thrown(cause, index, replication), index, replication, tries),
      ),
    );
  }

  function settle(fault: Fault | undefined, index: number, replication: number, tries: number): void {
    if (fault) retry(fault, index, replication, tries);
  }

  /** Apart from `settle`, so that a call that works allocates no closure. */
  function retry(fault: Fault, index: number, replication: number, tries: number): void {
    run.recover(fault, index, replication, tries, () => call(index, replication, tries + 1));
  }

  if (state.makesGuesses) {
    return sampleAhead(run, {
      slots: () => concurrency,
      groupSize: () => 1,
      start: ([{ index, replication }]) => call(index, replication, 1),
    });
  }
  while (!state.done && !run.error) {
    for (let calls = intake.beginStage(); calls; ) {
      if (run.mustPause(concurrency)) await run.pause(concurrency);
      if (run.error) return;
      const { index, replication } = calls;
      if (intake.isWanted(index, replication)) call(index, replication, 1);
      calls = intake.callAfter(calls, index, replication);
    }
    if (run.inFlight > 0) await run.pause(1);
    run.endStage();
  }
}
