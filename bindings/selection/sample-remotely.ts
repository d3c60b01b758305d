import { failure, messageOf, SelectBestError } from "../diagnostics.js";
import { badObservation } from "../validate.js";
import type { Executor } from "../work/executor.js";
import { type Call, MOST_CALLS, type SimulateResult } from "../work/units.js";
import { sampleAhead } from "./lookahead.js";
import type { Run } from "./run.js";
import type { Sampling } from "./sample-locally.js";
import type { Fault } from "./state.js";

/** Why a unit stopped at this call. */
function faultOf(
  run: Run,
  { index, replication }: Call,
  { thrown, advice, died, badValue = "nothing" }: SimulateResult,
): Fault {
  const label = run.state.label(index);
  if (thrown) return run.thrown(Object.assign(new Error(thrown.message), thrown), index, replication, advice);
  const facts = { index, replication, callFailed: true };
  if (!died) return { error: badObservation(badValue, label, facts) };
  const message = `A worker died ${died.times} times in a row on alternative ${label}, replication ${replication}: ${died.message}`;
  return { error: failure("runner-failed", message, facts) };
}

/** A copy, because the run attaches its checkpoint, and other runs may share the runner's error. */
function runnerError(cause: unknown): SelectBestError {
  const ours = cause instanceof SelectBestError;
  return new SelectBestError(ours ? cause.code : "runner-failed", messageOf(cause), {
    cause: ours ? cause.cause : cause,
  });
}

/** Answers every stage through a runner. Quick calls travel in groups; slow ones alone, so each is saved. */
export async function sampleRemotely(
  run: Run,
  sampling: Sampling<unknown>,
  executor: Executor,
  cancelled: AbortSignal,
): Promise<void> {
  const { state, intake } = run;
  const { source, alternatives, items, concurrency, timeout } = sampling;
  const { seed, commonRandomNumbers } = source;
  const mostCalls = timeout === undefined ? MOST_CALLS : 1;
  let millisecondsPerCall = Infinity;

  function callOf(index: number, replication: number): Call {
    return { alternative: alternatives[index], index, replication, ...(items && { item: [items[replication]] }) };
  }

  function settle(call: Call, fault: Fault | undefined, tries: number): void {
    if (fault) run.recover(fault, call.index, call.replication, tries, () => run.track(send([call], tries + 1)));
  }

  /** A unit stops at a call that fails, and the rest of it is sent again. */
  async function send(unit: Call[], tries: number): Promise<void> {
    try {
      for (let calls = unit; calls.length > 0 && !run.error; ) {
        const result = await executor.run({ kind: "simulate", seed, commonRandomNumbers, calls, timeout }, cancelled);
        if (result.simulator) state.simulators.add(result.simulator);
        const made = result.values.length;
        millisecondsPerCall = result.milliseconds / Math.min(calls.length, made + 1);
        for (const [n, value] of result.values.entries())
          settle(calls[n], run.observe(calls[n].index, calls[n].replication, value), tries);
        if (made < calls.length) settle(calls[made], faultOf(run, calls[made], result), tries);
        calls = calls.slice(made + 1).filter(({ index, replication }) => intake.isWanted(index, replication));
      }
    } catch (cause) {
      if (!state.done) run.fail(runnerError(cause));
    }
  }

  const slots = (): number => Math.min(concurrency, executor.slots);
  const groupSize = (share: number): number =>
    Math.min(share, mostCalls, executor.unitMilliseconds / millisecondsPerCall);

  if (state.makesGuesses) {
    // A guess is only made beside a needed call. With nothing waiting in line, guesses that hang cannot take every thread.
    const threads = (): number => Math.min(concurrency, executor.threads);
    return sampleAhead(run, {
      slots: threads,
      groupSize: () => groupSize(Math.floor(state.ledger.stageTotal / threads())),
      start: (calls) =>
        run.track(
          send(
            calls.map(({ index, replication }) => callOf(index, replication)),
            1,
          ),
        ),
    });
  }
  while (!state.done && !run.error) {
    const share = Math.ceil(state.ledger.stageTotal / slots());
    let unit: Call[] = [];
    for (const calls = intake.beginStageWithCalls(); calls.advance(); ) {
      const { index, replication } = calls;
      if (!intake.isWanted(index, replication)) continue;
      unit.push(callOf(index, replication));
      if (unit.length < groupSize(share)) continue;
      run.track(send(unit, 1));
      unit = [];
      await run.pause(slots());
      if (run.error) return;
    }
    if (unit.length > 0) run.track(send(unit, 1));
    await run.pause(1);
    run.endStage();
  }
}
