export { screen } from "./analysis/screen.js";
export { SelectBestError } from "./errors.js";
export { type Candidate, calibrate } from "./evaluation/calibrate.js";
export { decreasingVariances, increasingVariances, monotoneMeans, slippageMeans } from "./evaluation/configurations.js";
export { type EvaluateOptions, evaluate } from "./evaluation/evaluate.js";
export { recommend } from "./evaluation/recommend.js";
export type { Evaluation } from "./evaluation/summary.js";
export type {
  Goal,
  Outcome,
  Procedure,
  ProcedureOptions,
  Random,
  Replication,
  Request,
  Runner,
  Selection,
  SelectOptions,
} from "./options/types.js";
export {
  bechhoferConstant,
  dudewiczDalalConstant,
  probabilityOfCorrectSelection,
  rinottBoundConstant,
  rinottConstant,
  robbinsSobelStarrLaw,
  sampleSize,
  sphereRadii,
} from "./planning/constants.js";
export { createSelection, restoreSelection } from "./selection/ask-tell.js";
export { selectBest } from "./selection/select-best.js";
export { init } from "./wasm/engine.js";
