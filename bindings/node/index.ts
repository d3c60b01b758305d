// `select-best/node`: outside programs, checkpoint files and logs.
export { fastestCommand } from "./fastest.js";
export { fastestExport } from "./fastest-export.js";
export { runSelection } from "./run-selection.js";
export { withRunner } from "./runner.js";
export type {
  FastestExportOptions,
  FastestOptions,
  FastestResult,
  RunListeners,
  RunnerOptions,
  RunOptions,
  RunProgress,
  RunResult,
  Standings,
  TimedProcessOptions,
  WorkerOptions,
} from "./types.js";
export { runWorker } from "./worker.js";
