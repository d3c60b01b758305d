import type { GateVerdict } from "../index.js";

export const FAILED = 1;
export const BAD_USAGE = 2;
export const INTERRUPTED = 130;

/** By the code of the error that ended the command. Any other error is `FAILED`. */
export const EXIT_CODES: ReadonlyMap<unknown, number> = new Map([
  ["invalid-option", BAD_USAGE],
  ["aborted", INTERRUPTED],
]);

/** No error has any of these. */
export const GATE_CODES: Readonly<Record<GateVerdict, number>> = { pass: 0, fail: 3, undecided: 4 };
