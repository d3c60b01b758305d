import { evaluate, evaluateGrid, listProcedures, plan } from "select-best";
import { expect, test } from "vitest";

test("plan gives the closed form for two alternatives", async () => {
  // h = √2 z(0.95).
  const h = Math.SQRT2 * 1.6448536269514722;
  expect(await plan({ k: 2 })).toMatchObject({ confidence: 0.95, n0: 20, bechhoferConstant: expect.closeTo(h, 7) });
  await expect(plan({ k: 2, delta: 1 })).rejects.toThrow(/both `delta` and `variance`/);
  await expect(plan({ k: 2, varience: 1 } as never)).rejects.toThrow(/Did you mean `variance`/);
});

test("a grid gives each option to the procedures that take it", async () => {
  const [truth, shared] = [
    { means: [0, 1], variances: 4 },
    { delta: 1, replications: 50, seed: 1 },
  ];
  const cells = await evaluateGrid({ ...shared, procedures: ["kn", "dk1"], cases: [truth], n0: 9 });
  expect(cells.map(({ evaluation }) => evaluation)).toEqual([
    await evaluate({ ...shared, ...truth, n0: 9 }),
    await evaluate({ ...shared, ...truth, procedure: "dk1", knownVariances: 4 }),
  ]);
  await expect(evaluateGrid({ ...shared, cases: [] })).rejects.toThrow(/`cases`/);
});

test("the list of procedures starts with the one to start with", () =>
  expect(listProcedures()[0]).toEqual({ name: "duel", guarantee: "proven", recommendable: false }));
