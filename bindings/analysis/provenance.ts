// What comes with observations from a file, and how it reaches the result.
import { type Diagnostic, failure, show, type Warned, warned } from "../diagnostics.js";
import { expected, type Fields, flag, isList } from "../validate.js";
import type { Provenance, Traced } from "./types.js";

export const PROVENANCE_OPTIONS = ["names", "fromRun", "reading", "metric", "warnings", "diagnostics"];

export function namesFrom(names: unknown, k: number): string[] | undefined {
  if (names === undefined) return undefined;
  if (Array.isArray(names) && names.length === k && names.every((name) => typeof name === "string")) return [...names];
  throw expected("names", `an array of ${k} strings, one for each alternative`, names);
}

/** What a reader has found. Its `warnings` only repeat these. */
export function diagnosticsFrom(given: unknown = []): Diagnostic[] {
  if (Array.isArray(given) && given.every((one) => typeof one?.code === "string" && typeof one.message === "string"))
    return given;
  throw expected("diagnostics", "an array of objects with a code and a message", given);
}

export function provenanceFrom({ names, fromRun, reading, diagnostics }: Fields, k: number): Provenance {
  if (reading !== undefined && typeof reading !== "string") throw expected("reading", "a string", reading);
  return {
    names: namesFrom(names, k),
    fromRun: flag("fromRun", fromRun),
    reading,
    diagnostics: diagnosticsFrom(diagnostics),
  };
}

/** A result's own diagnostics after the reader's, with the names and the reading if there are any. */
export function traced({ names, reading, diagnostics = [] }: Provenance, own: readonly Diagnostic[]): Warned & Traced {
  return {
    ...warned([...diagnostics, ...own]),
    ...(names && { names: [...names] }),
    ...(reading !== undefined && { reading }),
  };
}

/** A fault in the data. It is the file's, if they were read from one. */
export function badData({ reading }: Provenance, message: string, index?: number): Error {
  return failure(reading === undefined ? "invalid-option" : "invalid-file", message, { index });
}

export function requireCounts(provenance: Provenance, counts: readonly number[], least: number): void {
  const short = counts.findIndex((count) => count < least);
  if (short < 0) return;
  throw badData(
    provenance,
    `Each alternative needs at least ${least} observations, and ${show(provenance.names?.[short] ?? short)} has ${counts[short]}. One run of each setting cannot tell a difference from noise.`,
    short,
  );
}

/** For what cannot work from summaries. The samples' entries are not checked. */
export function samplesIn(observations: unknown): { samples: ArrayLike<unknown>[]; provenance: Provenance } {
  const fields = Object(observations) as Fields;
  const { samples, summaries, counts } = fields;
  if (summaries !== undefined || counts !== undefined) {
    const form = counts === undefined ? "Summaries" : "Counts";
    throw badData(fields, `This needs the observations themselves. ${form} serve only to screen and compare.`);
  }
  if (!Array.isArray(samples) || samples.length === 0 || !samples.every(isList))
    throw expected("samples", "an array with one array of observations for each alternative", samples);
  return { samples, provenance: provenanceFrom(fields, samples.length) };
}
