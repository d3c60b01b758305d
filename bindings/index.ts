export { compare } from "./analysis/compare.js";
export { screen } from "./analysis/screen.js";
export type {
  Analysed,
  Compared,
  CompareOptions,
  Comparison,
  ComparisonDetails,
  Count,
  Interval,
  Provenance,
  Screening,
  ScreeningDetails,
  ScreenOptions,
  Summary,
  Traced,
} from "./analysis/types.js";
export {
  type Diagnostic,
  type DiagnosticCode,
  type ErrorCode,
  type FileReading,
  SelectBestError,
  type Warned,
} from "./diagnostics.js";
export { calibrate } from "./evaluation/calibrate.js";
export { decreasingVariances, increasingVariances, monotoneMeans, slippageMeans } from "./evaluation/configurations.js";
export { evaluate } from "./evaluation/evaluate.js";
export { evaluateGrid, type GridCase, type GridCell, type GridOptions } from "./evaluation/grid.js";
export { type Pilot, summarisePilot } from "./evaluation/pilot.js";
export { type Plan, type PlanOptions, plan } from "./evaluation/plan.js";
export { recommend } from "./evaluation/recommend.js";
export type { SequentialCost } from "./evaluation/sequential-costs.js";
export type {
  BatchOptions,
  Candidate,
  EvaluateOptions,
  Evaluation,
  Noise,
  Problem,
  ProblemWithin,
  WithBinaryNoise,
} from "./evaluation/types.js";
export type {
  Constraint,
  Estimate,
  GateVerdict,
  Goal,
  Guarantee,
  ItemReplication,
  Observation,
  Outcome,
  Procedure,
  ProcedureOptions,
  Progress,
  Random,
  Replication,
  Request,
  Runner,
  Selection,
  SelectionOptions,
  SelectOptions,
  Simulator,
  Within,
} from "./options/types.js";
export { type ListedProcedure, listProcedures } from "./planning/catalogue.js";
export {
  bechhoferConstant,
  dudewiczDalalConstant,
  type Level,
  probabilityOfCorrectSelection,
  rinottBoundConstant,
  rinottConstant,
  robbinsSobelStarrLaw,
  sampleSize,
  sphereRadii,
} from "./planning/constants.js";
export { createSelection, restoreSelection } from "./selection/ask-tell.js";
export { type Replay, type ReplayOptions, replay } from "./selection/replay.js";
export { selectBest } from "./selection/select-best.js";
export { init } from "./wasm/engine.js";
