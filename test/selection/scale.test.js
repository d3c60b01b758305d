// @module-tag system
import { createSelection, evaluate, monotoneMeans, selectBest } from "select-best";
import { expect, test } from "vitest";
import { outputOf } from "../support/tools.js";

const MEGABYTE = 2 ** 20;

async function inOwnProcess(body) {
  const program = `import * as api from "select-best"; console.log(JSON.stringify(await (async () => { ${body} })()));`;
  return JSON.parse(await outputOf(process.execPath, ["--input-type=module", "-e", program]));
}

test.each([
  { procedure: "dk3", delta: 1 },
  { procedure: "biz", delta: 1 },
  { procedure: "kn++", delta: 1, paired: false },
])("%j selects among 200,000 alternatives", async (options) => {
  const means = monotoneMeans({ k: 200_000, delta: 1 }).reverse();
  const simulate = (mean, { random }) => mean + 3 * random.normal();
  expect(
    (await selectBest({ ...options, alternatives: means, simulate, goal: "max", confidence: 0.9999, seed: 1 })).best,
  ).toBe(0);
});

test("paired variances work at k = 8192", async () => {
  const means = monotoneMeans({ k: 8192, delta: 1 }).map((mean) => Math.max(mean, -3));
  expect((await evaluate({ means, variances: 1, delta: 1, confidence: 0.9999, replications: 1, seed: 1 })).pcs).toBe(1);
  expect(createSelection({ k: 8192, goal: "max", procedure: "kn++", delta: 1 }).ask()).toHaveLength(8192);
});

// Keeping the 100,000 states would take 1,900 MB, and the 1,000 large ones 2,000 MB.
test.each([
  [30, 100_000],
  [8000, 1000],
])("abandoned selections of %d alternatives are freed, even in a loop that never yields", async (k, count) => {
  const growth = await inOwnProcess(`
    const churn = (count) => {
      for (let i = 0; i < count; i++) api.createSelection({ k: ${k}, goal: "max", delta: 1, paired: ${k < 100} }).tell({ index: 0, from: 0 }, [i]);
      return process.memoryUsage.rss();
    };
    const before = churn(${count / 5});
    return churn(${count}) - before;`);
  expect(growth).toBeLessThan(100 * MEGABYTE);
});

test("memory is flat over ten million replications", async () => {
  const growth = await inOwnProcess(`
    const run = async (replications) => {
      await api.evaluate({ procedure: "bechhofer", knownVariances: 1, delta: 1, means: [1, 0], variances: 1, replications });
      return process.memoryUsage.rss();
    };
    const before = await run(1e6);
    return (await run(1e7)) - before;`);
  expect(growth).toBeLessThan(20 * MEGABYTE);
});

test("betting selects among a million alternatives in under 1 GB", async () => {
  const [best, peak] = await inOwnProcess(`
    const alternatives = api.monotoneMeans({ k: 1e6, delta: 1 }).reverse();
    const simulate = (mean, { random }) => mean + 3 * random.normal();
    const { best } = await api.selectBest({ alternatives, simulate, procedure: "betting", goal: "max", delta: 1, confidence: 0.9999, seed: 1 });
    return [best, 1024 * process.resourceUsage().maxRSS];`);
  expect(best).toBe(0);
  expect(peak).toBeLessThan(1e9);
});
