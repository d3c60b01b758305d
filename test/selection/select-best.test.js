import { createSelection, rinottConstant, selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { problem } from "../../examples/inventory/problem.js";
import { answer, finish, generator, mean, range, runOn, sum, tape, VARIANT_NAMES, variants } from "../support/data.js";
import { errorOf, sleep } from "../support/tools.js";

const MEANS = [0, 0.5, 1.5, -1, 0.2];
const noisy = (centre, { random }) => centre + 2 * random.normal();
const base = { alternatives: MEANS, simulate: noisy, goal: "max", seed: 1 };

/** Calls finish in an order unrelated to the one in which they began. */
function shuffled(simulate) {
  const random = generator(2);
  return async (...call) => {
    for (let hops = Math.floor(30 * random()); hops > 0; hops--) await undefined;
    return simulate(...call);
  };
}

describe.each(VARIANT_NAMES)("%s", (name) => {
  const options = variants(5)[name];

  test("gives the same result at any concurrency, and calls once for each observation", async () => {
    const expected = await selectBest({ ...base, ...options });
    for (const concurrency of [1, 3, 64]) {
      const calls = [];
      let inFlight = 0;
      let most = 0;
      const simulate = async (alternative, replication) => {
        calls.push(`${replication.index} ${replication.replication}`);
        most = Math.max(most, ++inFlight);
        return shuffledNoisy(alternative, replication).finally(() => inFlight--);
      };
      const shuffledNoisy = shuffled(noisy);
      expect(await selectBest({ ...base, ...options, simulate, concurrency })).toEqual(expected);
      expect([calls.length, new Set(calls).size]).toEqual([expected.observations, expected.observations]);
      expect(most).toBeLessThanOrEqual(concurrency);
      expect(most).toBeGreaterThanOrEqual(Math.min(concurrency, 3));
    }
  });

  test("is unmoved by shift, scale and sign", async () => {
    for (const seed of range(10)) {
      const run = async (shift, scale, goal) => {
        const squared = (value) => (typeof value === "number" ? value * scale ** 2 : value?.map(squared));
        const scaled = {
          delta: options.delta && options.delta * Math.abs(scale),
          knownVariances: squared(options.knownVariances),
        };
        const simulate = (...call) => shift + scale * noisy(...call);
        const { selected, observations } = await selectBest({ ...base, ...options, ...scaled, simulate, goal, seed });
        return { selected, observations };
      };
      const expected = await run(0, 1, "max");
      for (const form of [
        [1e9, 1, "max"],
        [0, 1e9, "max"],
        [0, 1e-9, "max"],
        [0, -1, "min"],
      ])
        expect(await run(...form)).toEqual(expected);
    }
  });

  test("ends on constant outputs, with a warning", async () => {
    for (const [alternatives, bestIndex] of [
      [[0.1, 0.1, 0.1, 0.1, 0.1], 0],
      [[0.1, 0.7, 0.3, 0.7, 0], 1],
    ]) {
      const result = await selectBest({ ...base, ...options, alternatives, simulate: (value) => value });
      expect(result.bestIndex).toBe(bestIndex);
      expect(result.warnings.join()).toMatch(/variance (estimate )?is zero/);
    }
  });

  test("ends on identical outputs, on ones that differ only once, and on rare events", () => {
    const shared = tape(1, (_, random) => random.normal());
    const identical = runOn({ k: 5, ...options }, (_, n) => shared(0, n));
    // OCBA samples unevenly, so its means differ.
    expect(identical).toMatchObject(name === "ocba" ? { status: "budget" } : { bestIndex: 0 });
    expect(runOn({ k: 5, ...options }, (i, n) => shared(0, n) + (i === 3 && n === 0 ? 0.01 : 0)).status).not.toBe(
      "running",
    );
    expect(
      runOn(
        { k: 5, ...options },
        tape(2, (_, random) => Number(random() < 0.05)),
      ).status,
    ).not.toBe("running");
  });

  test("returns a single alternative without sampling", async () => {
    const simulate = () => expect.unreachable();
    const result = await selectBest({ ...variants(1)[name], top: 1, alternatives: ["only"], simulate, goal: "min" });
    expect(result).toMatchObject({ best: "only", selected: [0], observations: 0, status: "complete", warnings: [] });
  });
});

test("known variances of zero decide at once", () => {
  for (const procedure of ["kn", "dk1", "biz", "bechhofer"]) {
    expect(runOn({ k: 3, procedure, delta: 1, knownVariances: 0 }, (i) => [1, 2, 2][i])).toMatchObject({
      bestIndex: 1,
      observations: 3,
    });
  }
});

describe("the outcome", () => {
  test("states what stands behind the confidence", async () => {
    const guarantees = {};
    for (const [name, options] of Object.entries(variants(5))) {
      const { guarantee } = await selectBest({ ...base, ...options });
      guarantees[guarantee] = [...(guarantees[guarantee] ?? []), name];
    }
    expect(guarantees).toEqual({
      proven: [
        "betting",
        "betting-open",
        "kn",
        "kn-unpaired",
        "kn-known",
        "biz-known",
        "bechhofer",
        "dudewicz-dalal",
        "rinott",
        "rinott-bound",
        "nsgs",
      ],
      asymptotic: ["kn++", "kn++-unpaired", "fan-hong", "fan-hong-unpaired", "fan-hong-known", "robbins-sobel-starr"],
      heuristic: ["dk1", "dk2", "dk3", "biz", "biz-known-unequal"],
      none: ["ocba"],
    });
  });

  test("has the defaults, and a seed that repeats the run", async () => {
    const { seed, ...unseeded } = base;
    const result = await selectBest({ ...unseeded, delta: 1 });
    expect(result).toMatchObject({
      procedure: "kn",
      confidence: 0.95,
      delta: 1,
      warnings: [],
      best: MEANS[result.bestIndex],
    });
    expect(Math.min(...result.estimates.map(({ count }) => count))).toBeGreaterThanOrEqual(20);
    expect(await selectBest({ ...base, delta: 1, seed: result.seed })).toEqual(result);
    expect((await selectBest({ ...base, maxObservations: 500 })).procedure).toBe("fan-hong");
    expect(createSelection({ k: 100_000, goal: "max", delta: 1, paired: false }).ask()[0].count).toBe(25);
  });

  test("claims nothing at a budget, but for fan-hong's tolerance", async () => {
    const stopped = await selectBest({ ...base, delta: 0.01, maxObservations: 203 });
    expect(stopped).toMatchObject({ status: "budget", guarantee: "none", observations: 200 });
    expect(stopped.warnings.join()).toMatch(/maxObservations/);
    const open = await selectBest({ ...base, alternatives: [0, 0], knownVariances: 4, maxObservations: 200 });
    expect(open).toMatchObject({ status: "budget", guarantee: "asymptotic" });
    expect(open.tolerance).toBeCloseTo(Math.sqrt(8 * (-2 * Math.log(0.1) + Math.log(101)) * 101) / 100, 12);
  });

  test.each(["dk3", "biz"])("warns that %s can fall short", async (procedure) => {
    expect((await selectBest({ ...base, procedure, delta: 1 })).warnings.join()).toMatch(/falls short/);
  });

  test("warns of a first stage without variance, even if later outputs vary", () => {
    const late = tape(3, (i, random, n) => (i === 0 && n < 20 ? 0 : random.normal()));
    expect(runOn({ k: 2, delta: 0.2 }, late).warnings.join()).toMatch(/zero for alternative 0\./);
    expect(runOn({ k: 2, delta: 0.2 }, (_, n) => late(1, n)).warnings.join()).toMatch(/zero for the difference/);
  });
});

test("common random numbers share a stream, and save observations", async () => {
  const seen = new Map();
  const simulate = (centre, { replication, seed, random }) => {
    const noise = random.normal();
    seen.set(replication, new Set(seen.get(replication)).add(`${seed} ${noise}`));
    return centre + (2 + centre / 10) * noise;
  };
  const common = await selectBest({ ...base, simulate, delta: 0.2, commonRandomNumbers: true });
  expect([...seen.values()].every((draws) => draws.size === 1)).toBe(true);
  expect(common.observations).toBeLessThan((await selectBest({ ...base, simulate, delta: 0.2 })).observations / 2);
});

test.each([
  ["synchronous", noisy],
  ["instantly resolving", async (...call) => noisy(...call)],
])("a %s simulator starves neither progress nor an abort", async (_, simulate) => {
  const seen = [];
  const endless = { ...base, simulate, alternatives: [0, 0], procedure: "rinott", delta: 1e-6 };
  const controller = new AbortController();
  const onProgress = (progress) => seen.push(progress) === 3 && setTimeout(() => controller.abort());
  expect(await errorOf(() => selectBest({ ...endless, signal: controller.signal, onProgress }))).toMatchObject({
    code: "aborted",
  });
  expect(seen[0]).toEqual({ observations: 40, survivors: 2, leader: expect.any(Number) });
  expect(seen[2].observations).toBeGreaterThan(seen[1].observations);
});

test("the last progress report is the result", async () => {
  let last;
  const onProgress = (progress) => {
    last = progress;
  };
  const { observations, bestIndex } = await selectBest({ ...base, delta: 0.5, onProgress });
  expect(last).toEqual({ observations, survivors: 1, leader: bestIndex });
});

test("a simulator may itself use the package, and runs may interleave", async () => {
  const expected = await selectBest({ ...base, delta: 1 });
  const simulate = async (...call) => {
    rinottConstant({ k: 3, n0: 30, confidence: 0.9 });
    createSelection({ k: 7, goal: "min", delta: 2 });
    await sleep(0);
    return noisy(...call);
  };
  const both = [1, 2].map(() => selectBest({ ...base, simulate, delta: 1, concurrency: 8 }));
  expect(await Promise.all(both)).toEqual([expected, expected]);
});

describe("ask and tell", () => {
  const observe = tape(4, (i, random) => MEANS[i] + 2 * random.normal());

  test.each(VARIANT_NAMES)("takes %s's values in parts and in any order", (name) => {
    const selection = createSelection({ k: 5, goal: "max", ...variants(5)[name] });
    const random = generator(1);
    while (!selection.done) {
      const requests = selection.ask();
      expect(selection.ask()).toEqual(requests);
      const request = requests[Math.floor(random() * requests.length)];
      answer(selection, request, observe, Math.ceil(random() * request.count));
    }
    expect(selection.ask()).toEqual([]);
    expect(selection.outcome()).toEqual(runOn({ k: 5, ...variants(5)[name] }, observe));
  });

  test("a refused call changes nothing", async () => {
    const selection = createSelection({ k: 5, goal: "max", delta: 1 });
    answer(selection, { index: 1, from: 0 }, observe, 3);
    expect(selection.outcome()).toMatchObject({ status: "running", guarantee: "none", observations: 3, bestIndex: 1 });
    for (const [request, values, message] of [
      [{ index: 1, from: 0 }, [1], /repeats/],
      [{ index: 1, from: 4 }, [1], /skips/],
      [{ index: 5, from: 0 }, [1], /`index`/],
      [{ index: 1, from: 3 }, range(18), /needs 17 more/],
      [{ index: 1, from: 3 }, 7, /`values`/],
      [{ index: 1, from: 3 }, [1, NaN], /NaN for alternative 1, replication 4/],
      [undefined, [1], /`index`/],
    ]) {
      expect((await errorOf(() => selection.tell(request, values))).message).toMatch(message);
    }
    expect(finish(selection, observe)).toEqual(runOn({ k: 5, delta: 1 }, observe));
    expect(() => selection.tell({ index: 0, from: 0 }, [1])).toThrow(/done/);
  });
});

test("the inventory example is within its margin of the best at least as often as it states", {
  tags: "statistical",
}, async () => {
  const { alternatives, simulate, within, confidence } = problem;
  // Long runs on another generator, with common numbers: their differences are good to about 0.01.
  const costs = alternatives.map((policy) =>
    mean(range(3000).map((year) => simulate(policy, { random: generator(year) }))),
  );
  const good = [];
  for (const seed of range(200))
    good.push(costs[(await selectBest({ ...problem, seed })).bestIndex] < Math.min(...costs) + within);
  expect(costs.filter((cost) => cost < Math.min(...costs) + within).length).toBeLessThan(3);
  expect(sum(good) / 200).toBeGreaterThanOrEqual(confidence);
});
