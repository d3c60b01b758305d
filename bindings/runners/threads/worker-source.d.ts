// The build writes this module: `web-worker.ts` as one script, without the engine's bytes.

export const workerSource: string;
