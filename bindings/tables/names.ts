import { keyOf } from "./grid.js";

const NAME_KEYS = ["name", "alternative", "label", "id"];

/** From a field such as `name`, or else from all of them. */
export function alternativeName(alternative: unknown): string {
  if (typeof alternative !== "object" || alternative === null) return String(alternative);
  const entries = Object.entries(alternative);
  for (const wanted of NAME_KEYS) {
    const name = entries.find(([key]) => keyOf(key) === wanted)?.[1];
    if (typeof name === "number" || (typeof name === "string" && name !== "")) return String(name);
  }
  if (Array.isArray(alternative) || entries.length === 0) return JSON.stringify(alternative);
  if (entries.length === 1 && typeof entries[0][1] === "string") return entries[0][1];
  return entries.map(([key, value]) => `${key}=${typeof value === "string" ? value : JSON.stringify(value)}`).join(" ");
}
