// Readies an open procedure's checkpoint for more alternatives, or for another margin.
import type { Spec } from "../../options/spec.js";
import { MOST_TRACED } from "../../wasm/traces.js";
import type { Checkpoint } from "./format.js";

/** Whether a run with these options must judge the saved observations afresh. */
export function isReopened(before: Spec, now: Spec): boolean {
  return (
    before.k !== now.k ||
    before.within !== now.within ||
    (now.within !== undefined && (now.maxObservations ?? Infinity) < (before.maxObservations ?? Infinity))
  );
}

/** With the stage under way given up, and nothing observed of each new alternative. What is damaged stays so. */
export function reopened(body: Checkpoint, k: number): Checkpoint {
  const added = Array.from({ length: k - body.options.k }, (_, n) => body.options.k + n);
  const padded = <T extends object>(columns: T): T =>
    Object.fromEntries(
      Object.entries(columns ?? {}).map(([name, column]) => [name, column?.concat?.(added.map(() => 0))]),
    ) as T;
  const last = body.traces?.last;
  const followed =
    last?.from === 0 && Array.isArray(last.index) ? added.slice(0, Math.max(0, MOST_TRACED - last.index.length)) : [];
  return {
    ...body,
    alternatives: padded(body.alternatives),
    shape: { ...padded(body.shape), fewValues: body.shape?.fewValues?.concat(added.map((index) => [index])) },
    traces: {
      ...body.traces,
      last: last && { ...last, index: last.index?.concat(followed), sums: last.sums?.concat(followed.map(() => [0])) },
    },
    stage: { index: [], count: [], sum: [], squares: [] },
    rule: body.rule && { ...body.rule, ...padded({ sum: body.rule.sum }), columns: padded(body.rule.columns ?? {}) },
    observations: body.observations?.concat(added.map(() => [])),
    // What had arrived early may now be far ahead of its turn.
    lookedAhead: body.early?.length > 0 || body.lookedAhead,
  } as Checkpoint;
}
