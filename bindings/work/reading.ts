// What is kept of a simulator's answer. It is plain JSON, so it can cross to any worker and into a checkpoint.
import { numberOf } from "../validate.js";

/** Finite numbers by name. */
export type Metrics = Record<string, number>;
export type Reading = number | Metrics;

/** A number, or an object's numeric fields. NaN if the value is neither. */
export function readingOf(value: unknown): Reading {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return numberOf(value);
  const entries = Object.entries(value).map(([name, field]) => [name, numberOf(field)] as const);
  return Object.fromEntries(entries.filter(([, x]) => !Number.isNaN(x)));
}
