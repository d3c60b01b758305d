// The build writes this module from the compiled engine.

import type { Packed } from "./packing.js";

export const packed: Packed;
/** A hash of the engine's bytes and the package's version. Equal versions give equal results. */
export const engineVersion: string;
