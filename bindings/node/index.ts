// `select-best/node`: outside programs, checkpoint files and logs.
export { fastestCommand } from "./fastest.js";
export { runSelection } from "./run-selection.js";
export { withRunner } from "./runner.js";
export type {
  FastestOptions,
  FastestResult,
  RunListeners,
  RunnerOptions,
  RunOptions,
  RunProgress,
  RunResult,
  Standings,
  WorkerOptions,
} from "./types.js";
export { runWorker } from "./worker.js";
