// What a worker does with a unit, on any host.

import { failure, messageOf, SelectBestError, show } from "../diagnostics.js";
import type { Simulator } from "../options/types.js";
import type { Batch } from "../wasm/batch.js";
import { readingOf } from "./reading.js";
import { batchFor, replicateHere } from "./replicate.js";
import { replicationOf } from "./replication.js";
import { retryAdviceOf } from "./retry.js";
import type { EvaluateResult, EvaluateUnit, Reply, SimulateResult, SimulateUnit, Unit } from "./units.js";

/** The last experiment's batch, whose constants can cost more than a unit. */
let kept: { key: string; batch: Batch } | undefined;
const loaded = new Map<string, Simulator<unknown>>();

/** The default export of the module at `url`. */
export async function loadSimulator(url: string): Promise<Simulator<unknown>> {
  let simulate: unknown;
  try {
    simulate = (await import(/* @vite-ignore */ /* webpackIgnore: true */ url)).default;
  } catch (cause) {
    throw failure("invalid-option", `The \`simulator\` module ${url} could not be loaded: ${messageOf(cause)}`, {
      cause,
    });
  }
  // CommonJS that was compiled from an ES module has its default export one level down.
  if (typeof simulate === "object") simulate = (simulate as { default?: unknown } | null)?.default ?? simulate;
  if (typeof simulate === "function") return simulate as Simulator<unknown>;
  throw failure(
    "invalid-option",
    `The default export of the \`simulator\` module ${url} must be a function; got ${show(simulate)}.`,
  );
}

async function evaluateUnit({ key, experiment, first, count }: EvaluateUnit): Promise<EvaluateResult> {
  if (kept?.key !== key) kept = { key, batch: batchFor(experiment) };
  const started = performance.now();
  const tally = await replicateHere(kept.batch, first, count, {});
  return { tally, milliseconds: performance.now() - started };
}

async function simulateUnit(
  unit: SimulateUnit,
  simulator: string | Simulator<unknown> | undefined,
): Promise<SimulateResult> {
  if (simulator === undefined)
    throw failure("runner-failed", "A worker was asked to simulate, but was given no simulator.");
  if (typeof simulator === "string" && !loaded.has(simulator)) loaded.set(simulator, await loadSimulator(simulator));
  const simulate = typeof simulator === "string" ? (loaded.get(simulator) as Simulator<unknown>) : simulator;
  const started = performance.now();
  const result: SimulateResult = { values: [], milliseconds: 0 };
  try {
    for (const { alternative, index, replication, item } of unit.calls) {
      const call = replicationOf(unit, index, replication);
      const value = await simulate(alternative, item ? Object.assign(call, { item: item[0] }) : call);
      const reading = readingOf(value);
      if (Number.isNaN(reading)) {
        result.badValue = show(value);
        break;
      }
      result.values.push(reading);
    }
  } catch (thrown) {
    const { name = "Error", stack = undefined } = thrown instanceof Error ? thrown : {};
    result.thrown = { name, message: messageOf(thrown), stack };
    result.advice = retryAdviceOf(thrown);
  }
  result.milliseconds = performance.now() - started;
  return result;
}

export function errorReply(error: unknown): Reply {
  return {
    error: { code: error instanceof SelectBestError ? error.code : "runner-failed", message: messageOf(error) },
  };
}

/** Never rejects: a rejection means that the worker itself is lost. `simulator` may be a module's URL. */
export async function perform(unit: Unit, simulator: string | Simulator<unknown> | undefined): Promise<Reply> {
  try {
    return { result: await (unit.kind === "evaluate" ? evaluateUnit(unit) : simulateUnit(unit, simulator)) };
  } catch (error) {
    return errorReply(error);
  }
}
