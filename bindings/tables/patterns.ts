import { isWhole, tally } from "./columns.js";
import type { Column } from "./types.js";

/** Fewer rows show no pattern. */
export const LEAST_ROWS = 6;
/** A pattern that is less likely than this was not made by chance. */
const UNLIKELY = 1e-5;
/** Whether a few values each recur in blocks or in a cycle, as a sweep sets them. */
export function isSwept(cells: readonly string[]): boolean {
  const runs = cells.filter((cell, n) => cell !== cells[n - 1]);
  const levels = new Set(runs).size;
  if (cells.length < LEAST_ROWS || levels < 2 || 2 * levels > cells.length) return false;
  const block = cells.findIndex((cell) => cell !== cells[0]);
  const isCycle = cells.every((cell, n) => cell === runs[Math.floor(n / block) % levels]);
  return isCycle || (runs.length === levels && block > 1 && cells.at(-1) === cells.at(-2));
}

/** Whether the values repeat too regularly for measurements: each is held for some rows, or recurs in a cycle or equally often. */
export function isByDesign(cells: readonly string[]): boolean {
  const counts = [...tally(cells).values()];
  if (counts.length < 2 || cells.every((cell) => /^[01]$/.test(cell))) return false;
  const chanceOfTie = counts.reduce((sum, count) => sum + (count / cells.length) ** 2, 0);
  const block = cells.findIndex((cell) => cell !== cells[0]);
  const isBlocks = block > 1 && cells.every((cell, n) => n % block === 0 || cell === cells[n - 1]);
  const isHeld = cells.every((cell, n) => cell === cells[n - 1] || cell === cells[n + 1] || n === cells.length - 1);
  const isCycle = cells.every((cell, n) => n < counts.length || cell === cells[n - counts.length]);
  // About how many cells would have to tie with another by chance.
  const ties = isCycle ? cells.length - counts.length : cells.length * (isBlocks ? 1 - 1 / block : Number(isHeld) / 4);
  if (chanceOfTie ** ties < UNLIKELY) return true;
  // The chance that counts come out equal, by the normal approximation.
  const chanceOfEqual = Math.sqrt(counts.length) * (2 * Math.PI * counts[0]) ** ((1 - counts.length) / 2);
  return counts[0] > 1 && counts.every((count) => count === counts[0]) && chanceOfEqual < 100 * UNLIKELY;
}

export const isRisingWhole = (cells: readonly string[]): boolean =>
  cells.every((cell, n) => isWhole(cell) && (n === 0 || Number(cell) > Number(cells[n - 1])));

export function risesEvenly(cells: readonly string[]): boolean {
  const [first, second, ...rest] = cells.slice(0, LEAST_ROWS).map(Number);
  const step = second - first;
  return rest.length > 1 && step > 0 && rest.every((x, n) => Math.abs(x - second - (n + 1) * step) < 1e-6 * step);
}

export const magnitudeOf = ({ cells }: Column): number =>
  cells.reduce((sum, cell) => sum + Math.abs(Number(cell)), 0) / cells.length;

/** Whether a column holds fractions that seldom recur. */
export const isMeasurement = ({ kind, cells }: Column): boolean =>
  kind === "numbers" && 2 * new Set(cells).size > cells.length && cells.some((cell) => /\.\d*[1-9]/.test(cell));
