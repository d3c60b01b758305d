// A user's program on the entries for files, reports and Node. It is compiled, never run.
import { compare, plan, recommend, replay, screen, selectBest, summarisePilot } from "select-best";
import { readAlternatives, readObservations } from "select-best/files";
import { fastestCommand, fastestExport, runSelection, runWorker, withRunner } from "select-best/node";
import { report } from "select-best/report";
import { fastest } from "select-best/timing";

const observations = await readObservations(new Uint8Array(), { nameColumn: ["a", 2], layout: undefined });
const { problem } = summarisePilot(observations, { goal: "min" });
await withRunner({ threads: 2 }, (runner) => recommend({ ...problem, delta: 1, confidence: 0.9, runner }));
await runWorker({ redis: "redis://localhost" });

const run = await runSelection({ alternatives: [{ n: 1 }], exec: "model {n}", goal: "max", delta: 1 });
export const numbers: (number | undefined)[] = [run.best.n, (await plan({ k: 3 })).sampleSize];
export const texts: string[] = [
  report(compare({ ...observations, goal: "max" }), { format: "markdown" }),
  report(screen({ ...observations, goal: "max" })),
  report(replay(observations, { goal: "max", delta: 1 }), { format: "csv" }),
  report(await selectBest({ alternatives: [1], simulate: Number, goal: "max" }), { format: "html", names: ["one"] }),
  report(await runSelection({ ...readAlternatives("[1, 2]"), command: "model", goal: "max", delta: 1 })),
  report(await fastestCommand({ commands: ["a", "b"] })),
  report(await fastestExport({ module: "bench.js", gate: "new", within: "5%" })),
  (await fastest({ a: Date.now, b: { prepare: () => [2, 1], run: (list) => list.sort() } }, { baseline: "a" })).best,
];
// @ts-expect-error There is no such format.
report(run, { format: "pdf" });
