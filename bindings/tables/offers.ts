// Readings that several checks offer.
import { type FileReading, show } from "../diagnostics.js";
import { listed, references } from "./columns.js";
import { reading } from "./readings.js";

/** More columns than this are not spelt out in a reading. */
export const MOST_SPELT = 8;

export function onlyRowsWith(header: readonly string[], c: number, values: readonly string[]): FileReading[] {
  const [name] = references(header, [c]);
  return values.map((value) =>
    reading(`Only where ${show(header[c])} is ${show(value)}`, { where: [`${name}=${value}`] }),
  );
}

export function comparing(header: readonly string[], c: number): FileReading {
  return reading(`Compare ${listed(header, [c])}`, { valueColumn: references(header, [c]) });
}
