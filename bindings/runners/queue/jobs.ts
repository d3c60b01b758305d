// A unit as a job's payload. A job holds data only: a worker never takes code or a path from one.
import { isDeepStrictEqual } from "node:util";
import { failure, messageOf } from "../../diagnostics.js";
import { experimentFrom } from "../../evaluation/experiment.js";
import { PROCEDURE_OPTIONS } from "../../options/spec.js";
import {
  expected,
  type Fields,
  fieldsOf,
  flag,
  invalid,
  oneOf,
  seedFrom,
  timeoutFrom,
  wholeNumber,
} from "../../validate.js";
import { type EvaluateUnit, MOST_CALLS, type SimulateUnit, type Unit } from "../../work/units.js";

function survivesJson(value: unknown): boolean {
  try {
    return isDeepStrictEqual(JSON.parse(JSON.stringify(value)), value) || value === 0;
  } catch {
    return false;
  }
}

export function checkJson(alternatives: readonly unknown[]): void {
  const lost = alternatives.findIndex((alternative) => !survivesJson(alternative));
  if (lost < 0) return;
  throw invalid(
    `\`alternatives[${lost}]\` would change on its way through Redis. It must be plain JSON: no typed arrays, NaN, Infinity, undefined or class instances.`,
  );
}

function evaluateUnitFrom(unit: unknown): EvaluateUnit {
  const { key, experiment, first, count } = fieldsOf(unit, "A unit", ["kind", "key", "experiment", "first", "count"]);
  const { spec, goodWithin, ...systems } = fieldsOf(experiment, "An experiment", [
    "spec",
    "goal",
    "means",
    "noise",
    "variances",
    "seed",
    "goodWithin",
    "metrics",
  ]);
  const options = fieldsOf(spec, "A spec", [...PROCEDURE_OPTIONS, "k"]);
  if (typeof key !== "string") throw expected("key", "a string", key);
  const delta = (options.relativeDelta === undefined && goodWithin) || undefined;
  const constraints = Array.isArray(options.constraints)
    ? options.constraints.map((limit, c) => ({ ...(systems.metrics as object[] | undefined)?.[c], ...limit }))
    : options.constraints;
  return {
    kind: "evaluate",
    key,
    experiment: experimentFrom({ ...options, ...systems, constraints, seed: systems.seed ?? null, delta }),
    first: wholeNumber("first", first, 0),
    count: wholeNumber("count", count, 1, Number.MAX_SAFE_INTEGER - Number(first)),
  };
}

function simulateUnitFrom(unit: unknown): SimulateUnit {
  const { seed, commonRandomNumbers, calls, timeout } = fieldsOf(unit, "A unit", [
    "kind",
    "seed",
    "commonRandomNumbers",
    "calls",
    "timeout",
  ]);
  if (!Array.isArray(calls) || calls.length < 1 || calls.length > MOST_CALLS) {
    throw expected("calls", `an array of 1 to ${MOST_CALLS} calls`, calls);
  }
  return {
    kind: "simulate",
    seed: seedFrom(seed ?? null),
    commonRandomNumbers: flag("commonRandomNumbers", commonRandomNumbers) ?? false,
    timeout: timeoutFrom(timeout),
    calls: calls.map((call) => {
      const { alternative, index, replication } = fieldsOf(call, "A call", ["alternative", "index", "replication"]);
      return {
        alternative,
        index: wholeNumber("index", index, 0),
        replication: wholeNumber("replication", replication, 0),
      };
    }),
  };
}

/** Validates a job's payload as strictly as a user's options. */
export function unitFrom(unit: unknown): Unit {
  try {
    const kind = oneOf("kind", (unit as Fields | null | undefined)?.kind, ["evaluate", "simulate"]);
    return kind === "evaluate" ? evaluateUnitFrom(unit) : simulateUnitFrom(unit);
  } catch (error) {
    throw failure("runner-failed", `A worker refused an invalid job: ${messageOf(error)}`);
  }
}
