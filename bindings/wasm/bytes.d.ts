// The build writes this module from the compiled engine.

import type { Packed } from "./packing.js";

/** All that a selection can reach. */
export const core: Packed;
/** The bodies of the other functions: the batch driver, most constants, and the analysis of data in hand. */
export const rest: Packed;
/** The lengths of the engine's pieces, which come from `core` and from `rest` in turn. */
export const runs: readonly number[];
/** A hash of the engine's bytes and the package's version. Equal versions give equal results. */
export const engineVersion: string;
