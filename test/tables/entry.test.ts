// `select-best/files`, and what the main entry does with its results.
import { compare, replay, screen, summarisePilot } from "select-best";
import { readAlternatives, readObservations } from "select-best/files";
import { expect, test } from "vitest";
import { errorOf, runCli } from "../support/tools.js";

const PAIRED = "arm,seed,value\na,1,10\na,2,20\na,3,31\nb,3,32.1\nb,2,21\nb,1,10.9\n";
const POOLED = "arm,size,value\na,s,1\na,s,2\na,l,3\na,l,4\nb,s,5\nb,s,7\nb,l,6\nb,l,NA\nb,l,9\n";

test("compare and screen take the names and the pairing", async () => {
  const observations = await readObservations(PAIRED, { pairColumn: "seed" });
  // The differences are 0.9, 1 and 1.1, which only pairing can tell from 0.
  for (const analyse of [compare, screen]) {
    expect(analyse({ ...observations, goal: "max" })).toMatchObject({
      survivors: [1],
      names: ["a", "b"],
      paired: true,
    });
    expect(analyse({ ...observations, goal: "max", paired: false }).survivors).toEqual([0, 1]);
  }
});

test("compare takes summaries, and allows for stopping in a run's log", async () => {
  const summaries = await readObservations("name,n,mean,sd\na,30,1,1\nb,30,5,1", { countColumn: 2, sdColumn: "sd" });
  expect(compare({ ...summaries, goal: "max" })).toMatchObject({ survivors: [1], sequential: false, gaps: [4, 0] });
  const log = await readObservations("index,replication,alternative,value\n0,0,a,1.5\n1,0,b,2\n0,1,a,3\n1,1,b,5");
  expect(compare({ ...log, goal: "max" }).sequential).toBe(true);
});

test("the reader's warnings and notes travel with the result, into --json too", async () => {
  const observations = await readObservations(POOLED, { nameColumn: "arm", skipMissing: true });
  const found = [{ code: "pooled-settings" }, { code: "skipped-missing", note: true }];
  const result = compare({ ...observations, goal: "max" });
  expect(result).toMatchObject({ diagnostics: found, warnings: [result.diagnostics[0].message] });
  for (const command of [["compare"], ["screen"], ["next", "--delta", 1]]) {
    const flags = [...command, "-", "--goal", "max", "--name-column", "arm", "--skip-missing", "--json"];
    const { stdout } = await runCli(flags, { input: POOLED });
    expect(JSON.parse(stdout)).toMatchObject({ diagnostics: found, reading: observations.reading });
  }
});

test("replay asks for what is missing, and then names the best", async () => {
  const options = { goal: "max", delta: 1, n0: 3 } as const;
  expect(replay(await readObservations("a,b\n1.5,9\n2.5,"), options)).toMatchObject({
    done: false,
    requests: [
      { name: "a", from: 2, count: 1 },
      { name: "b", from: 1, count: 2 },
    ],
  });
  const whole = await readObservations("a,b\n1.5,9\n1.6,9.2\n1.4,9.1\n1.5,9");
  expect(replay(whole, options)).toMatchObject({ done: true, best: "b", unused: 2, requests: [] });
});

test("a pilot gives its means and variances", () => {
  const samples = [1, 2].map((scale) => [1, 2, 3, 4, 5].map((x) => scale * x));
  expect(summarisePilot({ samples }, { goal: "min" }).problem).toMatchObject({
    ...{ k: 2, goal: "min", means: [3, 6], variances: [2.5, 10], pilotSizes: [5, 5] },
  });
});

test.each<[() => unknown, string, RegExp]>([
  [() => readObservations(5 as never), "invalid-option", /string or a Uint8Array/],
  [() => readObservations(PAIRED, { nameColum: "arm" } as never), "invalid-option", /Did you mean `nameColumn`/],
  [() => readObservations(PAIRED, { layout: "tall" as never }), "invalid-option", /`layout` must be one of/],
  [() => readObservations(PAIRED, { delimiter: ";;" }), "invalid-option", /one character/],
  [() => readAlternatives("[1]", { format: "xml" as never }), "invalid-option", /`format`/],
  [() => compare({ samples: [[1, 2]], names: ["a", "b"], goal: "max" }), "invalid-option", /`names`/],
  [() => replay({ samples: [[1], [2]] }, { goal: "max", k: 2 } as never), "invalid-option", /no option `k`/],
  [() => summarisePilot({ samples: [[1], [2]] }), "invalid-option", /at least 5/],
  [async () => screen({ ...(await readObservations("a,b\n1.5,2\n3,")), goal: "max" }), "invalid-file", /"b" has 1/],
])("%s is refused", async (call, code, message) => {
  expect(await errorOf(call)).toMatchObject({ code, message: expect.stringMatching(message) });
});

test("the metric is the header of the values, if they have one", async () => {
  const text = "team,orders,hours\na,10,2\na,13,3\nb,20,2\nb,31,3";
  expect((await readObservations(text, { valueColumn: "orders", perColumn: "hours" })).metric).toBe("orders per hours");
  expect((await readObservations(PAIRED, { pairColumn: "seed" })).metric).toBe("value");
  expect(await readObservations("a,b\n1,2\n3,4")).not.toHaveProperty("metric");
});
