// `select-best/node`, as a program uses it.
import { readFileSync } from "node:fs";
import { type Diagnostic, type Replication, selectBest } from "select-best";
import { fastestCommand, type RunOptions, runSelection, runWorker } from "select-best/node";
import { report } from "select-best/report";
import { expect, test } from "vitest";
import { errorOf, scratch } from "../support/tools.js";

const { folder, path, write } = scratch();
const simulate = ({ mean }: { mean: number }, { random }: Replication): number => mean + 2 * random.normal();
const OPTIONS = { alternatives: [{ mean: 0 }, { mean: 1 }], goal: "max", delta: 0.5, seed: 7 } as const;
const GRID = { grid: ["n=1,2"], goal: "max", delta: 9, n0: 2, cwd: folder } as const;

test("a module gives the result of selectBest, and its progress", async () => {
  write("model.mjs", `export default ${simulate};`);
  const seen: number[] = [];
  const result = await runSelection({
    ...OPTIONS,
    simulator: "model.mjs",
    cwd: folder,
    onProgress: ({ k }) => seen.push(k),
  });
  expect(result).toMatchObject({ ...(await selectBest({ ...OPTIONS, simulate })), names: ["mean=0", "mean=1"] });
  expect(result.best).toBe(OPTIONS.alternatives[1]);
  expect(seen).toContain(2);
});

test("one process can resume from its own checkpoint and log", async () => {
  const notices: Diagnostic[] = [];
  const options = { ...OPTIONS, simulate, cwd: folder, checkpoint: "own.json", log: "own.csv" };
  expect((await runSelection({ ...options, maxObservations: 42 })).status).toBe("budget");
  const result = await runSelection({ ...options, onNotice: (notice) => notices.push(notice) });
  expect(result).toMatchObject(await selectBest({ ...OPTIONS, simulate }));
  expect(notices).toMatchObject([{ code: "resumed", note: true }]);
  expect(readFileSync(path("own.csv"), "utf8").trim().split("\n")).toHaveLength(result.observations + 1);
});

test("a run that ends leaves another's programs alone", async () => {
  const script = write("waits.sh", 'echo ready >&2; until [ -e go ]; do sleep 0.01; done; echo "$1"');
  let waiting: Promise<unknown> | undefined;
  await new Promise((onOutput) => {
    waiting = runSelection({ ...GRID, exec: `sh ${script} {n}`, onOutput });
  });
  expect((await runSelection({ ...GRID, exec: "echo {n}" })).best).toEqual({ n: 2 });
  write("go", "");
  expect(await waiting).toMatchObject({ best: { n: 2 } });
});

test("an error from a module has its facts, and the standings with the warnings that still apply", async () => {
  const faulty = "({ mean }, { replication }) => (replication === 1 ? NaN : replication === 3 ? 99 : mean)";
  const simulator = write("faulty.mjs", `export default ${faulty};`);
  const error = await errorOf(() => runSelection({ ...OPTIONS, simulator, range: [0, 1], onFailure: 0 }));
  expect(error).toMatchObject({ code: "invalid-observation", replication: 3, seed: 7 });
  expect(error.outcome.diagnostics).toMatchObject([{ code: "ended-in-error" }, { code: "failed-runs" }]);
  expect(report(error.outcome)).toMatch(/^The leader so far is mean=1\. No confidence is claimed/);
});

test.each([
  ["false {n}", undefined, true],
  ["true {n}", undefined, true],
  ["echo cost {n}", undefined, false],
  ["echo time: {n}", "cost", false],
])("%s with the objective %s: advice to retry is %s", async (exec, objective, isAdvised) => {
  const { message, callFailed } = await errorOf(() => runSelection({ ...GRID, exec, objective }));
  expect([callFailed, message.includes("`retries`")]).toEqual([true, isAdvised]);
});

test("a program's own abort is not the simulator's failure", async () => {
  const error = await errorOf(() => runSelection({ ...OPTIONS, simulate, signal: AbortSignal.abort() }));
  expect(error).toMatchObject({ code: "aborted", outcome: { observations: 0 } });
});

test("fastestCommand times each command, and stops at its budget with no warning of that", async () => {
  const result = await fastestCommand({ commands: ["true {n}"], grid: ["n=1,2"], n0: 2, maxObservations: 4 });
  expect(result).toMatchObject({ names: ["true 1", "true 2"], status: "budget", relativeDelta: 0.02, observations: 4 });
  expect(result.diagnostics.map(({ code }) => code)).not.toContain("budget");
  expect(report(result, { format: "csv" })).toMatch(
    /^command,seconds,standard deviation,ratio,runs,standing,low,high,/,
  );
});

test.each<[Partial<RunOptions>, RegExp]>([
  [{}, /exactly one of/],
  [{ exec: "a {n}", simulate: Number }, /`simulate` function/],
  [{ exec: 5 as never }, /`exec` must be a string/],
  [{ exec: "a {n}", grid: "n=1,2" as never }, /`grid` must be an array of strings/],
  [{ exec: "a {n}", checkpoint: "same", log: "./same" }, /file of its own/],
  [{ exec: "a {n}", resume: "" } as never, /no option `resume`/],
  [{ simulator: "model.mjs", grid: undefined, alternatives: [Number, String] }, /plain data/],
])("%j is refused", async (options, message) => {
  const error = await errorOf(() => runSelection({ ...GRID, ...options }));
  expect(error).toMatchObject({ code: "invalid-option", message: expect.stringMatching(message) });
});

test("the other functions check their options", async () => {
  await expect(fastestCommand({ commands: "true" as never })).rejects.toThrow(/`commands` must be an array/);
  await expect(runWorker({ redis: 6379 as never })).rejects.toThrow(/`redis` must be a string/);
});
