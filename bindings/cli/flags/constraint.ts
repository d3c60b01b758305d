import { InvalidArgumentError, type Option } from "commander";
import type { Constraint } from "../../index.js";
import { toNumber } from "./parsers.js";
import { RepeatableOption } from "./repeats.js";

const FORM = /^([^<>≤≥]+)(<=?|>=?|≤|≥)(.+?)(?:(?:\+\/?-|±)(.+?))?(?:\sin\s(.+?)(?:\.\.|,)(.+))?$/;

/** A missing tolerance is left for the library to explain. */
function toConstraint(text: string): Constraint {
  const [, metric, relation, limit, tolerance, ...range] = FORM.exec(text) ?? [];
  if (!metric)
    throw new InvalidArgumentError('It must be a metric, a limit and a tolerance, such as "wait <= 5 +- 0.2".');
  const constraint = {
    metric: metric.trim(),
    ...(/[<≤]/.test(relation) ? { atMost: toNumber(limit) } : { atLeast: toNumber(limit) }),
    tolerance: tolerance === undefined ? undefined : toNumber(tolerance),
    range: range[0] === undefined ? undefined : range.map(toNumber),
  };
  return constraint as unknown as Constraint;
}

export function constraintFlag(): Option {
  return new RepeatableOption(
    "--constraint <limit>",
    'on the mean of another metric, with a tolerance: "wait <= 5 +- 0.2". Add "in 0..60" if it has bounds; repeatable',
    toConstraint,
  );
}
