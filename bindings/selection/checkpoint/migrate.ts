// Fills in what earlier versions of the format lack.
import { type Spec, signOf } from "../../options/spec.js";
import type { Goal } from "../../options/types.js";
import { Extra } from "../../wasm/generated.js";
import type { Checkpoint } from "./format.js";

/**
 * Version 1 kept nothing of the outputs' shape. What it observed is taken as symmetric and without outliers, and its
 * values as many; unless its sums show that they were constant, or all 0 and 1.
 */
function shapeOfVersion1(
  { count, origin, sum, squares }: Checkpoint["alternatives"],
  sign: number,
): Checkpoint["shape"] {
  const means = sum.map((total, i) => total / Math.max(1, count[i]));
  const fewValues = count.flatMap((n, i) => {
    if (squares[i] === 0) return [[i]];
    const step = origin[i] === 0 ? sign : origin[i] === sign ? -sign : NaN;
    const moved = sum[i] / step;
    const isBinary = Number.isInteger(moved) && Math.abs((moved * (n - moved)) / (n * squares[i]) - 1) < 1e-9;
    return isBinary ? [[i, step]] : [];
  });
  return { cubes: means.map(() => 0), least: means, greatest: means, fewValues };
}

/** Version 2 kept no part of a wealth in reserve. The rule sets one aside wherever it finds a 0, and starts its other extras. */
function withReserves(body: Checkpoint, { k, constraints = [] }: Spec): Checkpoint {
  const { rule, constrained } = body;
  const zeros = (length: number): number[] => new Array<number>(length).fill(0);
  const wealth = rule?.columns?.wealth;
  return {
    ...body,
    ...(rule &&
      Array.isArray(wealth) && { rule: { ...rule, columns: { ...rule.columns, reserve: zeros(wealth.length) } } }),
    ...(Array.isArray(constrained?.state) && {
      constrained: {
        ...constrained,
        state: constrained.state.concat(zeros(k * (1 + Extra.length * constraints.length))),
      },
    }),
  };
}

/** Until version 3, `biz` kept its one scalar directly in `rule`. */
function withTargetAsScalar(body: Checkpoint): Checkpoint {
  const { rule } = body;
  return typeof rule?.target === "number" ? { ...body, rule: { ...rule, scalars: { target: rule.target } } } : body;
}

/** A checkpoint of any version, in the form of the current one. Its `alternatives` must have been checked. */
export function migrated(body: Checkpoint, spec: Spec, goal: Goal): Checkpoint {
  const shaped = body.version < 2 ? { ...body, shape: shapeOfVersion1(body.alternatives, signOf(goal)) } : body;
  return body.version < 3 ? withTargetAsScalar(withReserves(shaped, spec)) : shaped;
}
