// The build writes this module from the compiled engine.

export const base64: string;
/** A hash of the engine's bytes and the package's version. Equal versions give equal results. */
export const engineVersion: string;
