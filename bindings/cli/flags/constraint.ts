import { InvalidArgumentError, type Option } from "commander";
import type { Constraint } from "../../index.js";
import { toNumber } from "./parsers.js";
import { RepeatableOption } from "./repeats.js";

const FORM = /^([^<>≤≥]+)(<=?|>=?|≤|≥)(.+?)(?:(?:\+\/?-|±)(.+?))?(?:\sin\s(.+?)(?:\.\.|,)(.+))?$/;

/** A constraint, and whether it was written in percent. */
export interface ConstraintFlag {
  constraint: Constraint;
  isPercent: boolean;
}

const isPercentage = (text: string): boolean => text.trim().endsWith("%");

/** A percentage stands for a share: 20% is 0.2. */
function toValue(text: string): number {
  return isPercentage(text) ? Number((toNumber(text.trim().slice(0, -1)) / 100).toPrecision(15)) : toNumber(text);
}

/** A missing tolerance is left for the library to explain. */
function toConstraint(text: string): ConstraintFlag {
  const [, metric, relation, limit, tolerance, ...range] = FORM.exec(text) ?? [];
  if (!metric)
    throw new InvalidArgumentError('It must be a metric, a limit and a tolerance, such as "wait <= 5 +- 0.2".');
  const isPercent = isPercentage(limit);
  // In "20% +- 2" and in "0.2 +- 2%", the tolerance could be read in two ways.
  if (tolerance !== undefined && isPercentage(tolerance) !== isPercent)
    throw new InvalidArgumentError(
      'Write both the limit and its tolerance as percentages, or neither: "late <= 20% +- 2%" or "late <= 0.2 +- 0.02".',
    );
  // "in 0..100%" has one sign for both ends.
  const ends =
    range[0] === undefined
      ? undefined
      : range.map((end) => (isPercentage(range[1]) && !isPercentage(end) ? `${end}%` : end));
  const constraint = {
    metric: metric.trim(),
    ...(/[<≤]/.test(relation) ? { atMost: toValue(limit) } : { atLeast: toValue(limit) }),
    tolerance: tolerance === undefined ? undefined : toValue(tolerance),
    range: ends?.map(toValue),
  };
  return { constraint: constraint as unknown as Constraint, isPercent };
}

export function constraintFlag(
  description = 'on the mean of another metric, with a tolerance: "wait <= 5 +- 0.2" or "late <= 20% +- 2%". Add "in 0..60" if it has bounds; repeatable',
): Option {
  return new RepeatableOption("--constraint <limit>", description, toConstraint);
}
