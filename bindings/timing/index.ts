// `select-best/timing`: the fastest of some functions, in Node and in browsers.
export { fastest } from "./fastest.js";
export type { Task, Timing, TimingEstimate, TimingOptions, TimingResult } from "./types.js";
