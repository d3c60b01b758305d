// `select-best/files`. It runs in browsers too.
export { readAlternatives } from "./alternatives.js";
export { expandGrid } from "./combinations.js";
export { checkFileSize } from "./limits.js";
export { type Decimal, parseNumber } from "./numbers.js";
export { readObservations } from "./observations.js";
export { type Preview, previewRows } from "./preview.js";
export type { Alternatives, AlternativesOptions, NamedFile, Observations, ReadOptions, TextOptions } from "./types.js";
