// Checks the constraints of a selection.
import { show } from "../diagnostics.js";
import {
  expected,
  type Fields,
  fieldsOf,
  invalid,
  LARGEST_VALUE,
  numberBetween,
  numberList,
  positive,
} from "../validate.js";
import type { Limit } from "../wasm/procedure.js";
import type { Constraint } from "./types.js";

const MOST_CONSTRAINTS = 1000;

export function rangeFrom(name: string, range: unknown): [number, number] {
  const [lowest, highest, ...more] = numberList(name, range, -LARGEST_VALUE, LARGEST_VALUE);
  if (more.length === 0 && lowest < highest) return [lowest + 0, highest + 0];
  throw invalid(
    `\`${name}\` must be two numbers, the lowest and then a higher one; got ${[lowest, highest, ...more].slice(0, 5)}.`,
  );
}

function constraintFrom(given: unknown, index: number): Constraint {
  const name = `constraints[${index}]`;
  const fields: Fields = fieldsOf(given, `\`${name}\``, ["metric", "atMost", "atLeast", "tolerance", "range"]);
  const { metric, atMost, atLeast, tolerance, range } = fields;
  if (typeof metric !== "string" || metric === "") throw expected(`${name}.metric`, "the name of a metric", metric);
  if ((atMost === undefined) === (atLeast === undefined))
    throw invalid(`The constraint on ${show(metric)} needs either atMost or atLeast. For both, give two constraints.`);
  if (typeof tolerance !== "number" || !(tolerance > 0)) {
    throw invalid(
      `The constraint on ${show(metric)} needs a positive tolerance, such as the 0.2 of "wait <= 5 +- 0.2". No number of observations can tell on which side of a limit a mean lies if it is on the limit. Within the tolerance, either verdict counts as right.`,
    );
  }
  const limit = (key: string): number =>
    numberBetween(`${name}.${key}`, fields[key], -LARGEST_VALUE, LARGEST_VALUE) + 0;
  return {
    metric,
    ...(atMost === undefined ? { atLeast: limit("atLeast") } : { atMost: limit("atMost") }),
    tolerance: positive(`${name}.tolerance`, tolerance),
    ...(range !== undefined && { range: rangeFrom(`${name}.range`, range) }),
  };
}

/** An empty list is no constraint. */
export function constraintsFrom(given: unknown): Constraint[] | undefined {
  if (given === undefined) return undefined;
  if (!Array.isArray(given) || given.length > MOST_CONSTRAINTS)
    throw expected(
      "constraints",
      `an array of at most ${MOST_CONSTRAINTS}, such as [{ metric: "wait", atMost: 5, tolerance: 0.2 }]`,
      given,
    );
  return given.length > 0 ? Array.from(given, constraintFrom) : undefined;
}

export function limitOf({ metric, atMost, atLeast }: Constraint): string {
  return atMost === undefined ? `${metric} >= ${atLeast}` : `${metric} <= ${atMost}`;
}

export function kernelLimits(constraints: readonly Constraint[]): Limit[] {
  return constraints.map(({ atMost, atLeast = 0, tolerance, range: [lowest, highest] = [0, 0] }) => ({
    direction: atMost === undefined ? -1 : 1,
    limit: atMost ?? atLeast,
    ...{ tolerance, lowest, highest },
  }));
}
