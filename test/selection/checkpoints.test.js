import fc from "fast-check";
import { createSelection, restoreSelection, selectBest } from "select-best";
import { describe, expect, test } from "vitest";
import { checksumOf } from "../../dist/selection/checkpoint/checksum.js";
import {
  answer,
  finish,
  generator,
  range,
  runOn,
  storedCheckpoints,
  storedVersions,
  tape,
  VARIANT_NAMES,
  variants,
} from "../support/data.js";
import { textbook } from "../support/textbook.js";
import { errorOf, sleep } from "../support/tools.js";

const observations = (seed) => tape(seed, (i, random) => 1e6 + 0.3 * i + (1 + (i % 3) / 2) * random.normal());
const noisy = (centre, { random }) => centre + 2 * random.normal();
const base = { alternatives: [0, 0.5, 1, -1], simulate: noisy, goal: "min", seed: 3 };

test("no stored checkpoints go unopened", () => {
  const opened = (version) => VARIANT_NAMES.filter((name) => storedVersions(name).includes(version)).length;
  expect([opened(1), opened(2), opened(3) >= opened(2)]).toEqual([21, 23, true]);
});

describe.each(VARIANT_NAMES)("%s", (name) => {
  test("saved and restored at random points, it ends as an unbroken run does", () => {
    const property = fc.property(
      fc.integer({ min: 2, max: 9 }),
      fc.nat(1e6),
      fc.constantFrom("max", "min"),
      fc.constantFrom(0.02, 0.3),
      (k, seed, goal, rate) => {
        const options = { k, goal, ...variants(k)[name] };
        const observe = observations(seed);
        const random = generator(seed);
        let selection = restoreSelection(createSelection(options).save());
        while (!selection.done) {
          const requests = selection.ask();
          const request = requests[Math.floor(random() * requests.length)];
          answer(selection, request, observe, Math.ceil(random() * request.count));
          if (random() < rate) selection = restoreSelection(selection.save());
        }
        expect(restoreSelection(selection.save()).outcome()).toEqual(runOn(options, observe));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 15 });
  });

  // The fixtures pin the file format. Never write them again: they stand for what users have stored.
  test.each(storedVersions(name))("opens its version %d checkpoints, and ends as the textbook does", (version) => {
    const observe = observations(1);
    const { selected, counts } = textbook({ k: 5, ...variants(5)[name] }, observe);
    for (const checkpoint of storedCheckpoints(name, version)) {
      const outcome = finish(restoreSelection(checkpoint), observe);
      expect([outcome.selected, outcome.estimates.map(({ count }) => count)]).toEqual([selected, counts]);
    }
  });

  test("after failures among calls that finish out of order, repeats nothing and ends the same", async () => {
    const options = { ...base, ...variants(4)[name], concurrency: 6 };
    const expected = await selectBest(options);
    const random = generator(5);
    const delivered = new Set();
    const cause = new Error("the licence server is down");
    const simulate = async (centre, call) => {
      for (let hops = Math.floor(20 * random()); hops > 0; hops--) await undefined;
      if (random() < 0.1) throw cause;
      if (random() < 0.05) return NaN;
      expect(delivered.size).toBeLessThan(delivered.add(`${call.index} ${call.replication}`).size);
      return noisy(centre, call);
    };
    let result = {};
    let failures = -1;
    do {
      failures++;
      result = await selectBest({ ...options, simulate, resume: result.checkpoint }).catch((error) => error);
      if (result.checkpoint)
        expect([result.code, result.cause]).toBeOneOf([
          ["simulator-failed", cause],
          ["invalid-observation", undefined],
        ]);
    } while (result.checkpoint);
    expect(result).toEqual(expected);
    expect([failures > 0, delivered.size]).toEqual([true, expected.observations]);
  });

  test("stopped at a budget, it continues with a larger one", async () => {
    const options = { ...base, ...variants(4)[name], alternatives: [0, 0.1, 0.2, 0.3] };
    const expected = await selectBest(options);
    const first = Math.max(
      ...createSelection({ k: 4, goal: "min", ...variants(4)[name] })
        .ask()
        .map(({ count }) => 4 * count),
    );
    let checkpoint;
    const onCheckpoint = (text) => {
      checkpoint = text;
    };
    for (const maxObservations of [first, first + 3, first + 17])
      await selectBest({ ...options, maxObservations, resume: checkpoint, onCheckpoint });
    expect(await selectBest({ ...options, resume: checkpoint })).toEqual(expected);
    expect(restoreSelection(checkpoint, { maxObservations: 1e6 }).done).toBe(name === "bechhofer");
  });
});

test("every checkpoint of a run resumes it, with its seed, and the last needs no simulation", async () => {
  const checkpoints = [];
  const { seed, ...options } = { ...base, delta: 0.5, commonRandomNumbers: false };
  const expected = await selectBest({ ...options, onCheckpoint: async (text) => void checkpoints.push(text) });
  expect(checkpoints.length).toBeGreaterThan(5);
  for (const resume of checkpoints) expect(await selectBest({ ...options, resume })).toEqual(expected);
  expect(await selectBest({ ...options, resume: checkpoints.at(-1), simulate: () => expect.unreachable() })).toEqual(
    expected,
  );
});

test("an abort does not wait for a call that hangs, and keeps those that passed it", async () => {
  const controller = new AbortController();
  const simulate = (centre, call) => {
    if (call.index === 0 && call.replication === 5) controller.abort();
    return call.index === 0 && call.replication === 2
      ? new Promise(() => {})
      : sleep(0).then(() => noisy(centre, call));
  };
  const options = { ...base, delta: 1, n0: 6, concurrency: 4 };
  const { code, checkpoint } = await errorOf(() => selectBest({ ...options, simulate, signal: controller.signal }));
  const passed = JSON.parse(checkpoint).early.flatMap(([index, replication]) => (index === 0 ? [replication] : []));
  expect([code, passed]).toEqual(["aborted", [3, 4, 5]]);
  expect(await selectBest({ ...options, resume: checkpoint })).toEqual(await selectBest(options));
  const selection = restoreSelection(checkpoint);
  expect(selection.ask()[0]).toEqual({ index: 0, from: 2, count: 1 });
  selection.tell({ index: 0, from: 2 }, [0]);
  expect(selection.outcome().estimates[0].count).toBe(6);
});

test.each(["onProgress", "onCheckpoint"])("a failing %s loses nothing", async (name) => {
  const cause = new Error("disk full");
  const error = await errorOf(() =>
    selectBest({
      ...base,
      delta: 0.5,
      [name]: () => {
        throw cause;
      },
    }),
  );
  expect(error).toMatchObject({ code: "callback-failed", cause });
  expect(restoreSelection(error.checkpoint).outcome().observations).toBeGreaterThan(0);
});

describe("refusals", async () => {
  const options = { ...base, delta: 0.1, maxObservations: 200 };
  let saved;
  await selectBest({
    ...options,
    onCheckpoint: (text) => {
      saved = text;
    },
  });
  const resealed = (change) => {
    const { checksum, ...body } = JSON.parse(saved);
    change(body);
    return JSON.stringify({ ...body, checksum: checksumOf(body) });
  };

  test.each([
    [{ resume: saved.slice(0, -20) }, /damaged or cut short/],
    [{ resume: saved.replace('"count":[5', '"count":[6') }, /checksum/],
    [{ resume: saved.replace('"early":[]', `"early":${"[".repeat(1e5)}${"]".repeat(1e5)}`) }, /nested too deeply/],
    [{ resume: resealed((body) => body.traces.last.sums[1].pop()) }, /`traces.last`/],
    [{ resume: resealed((body) => body.traces.last.index.fill(0)) }, /`traces.last`/],
    [{ resume: "{}" }, /not a select-best checkpoint/],
    [{ resume: JSON.parse(saved) }, /must be the string/],
    [{ resume: saved.replace(/"version":\d+/, '"version":99') }, /version 99 is newer/],
    [{ resume: resealed((body) => body.rule.sum.pop()) }, /`rule.sum`/],
    [{ resume: resealed((body) => body.rule.firstStageDeviations[1].push(0)) }, /`rule.firstStageDeviations`/],
    [{ resume: resealed((body) => body.early.push([0, 9999, 1])) }, /`early`/],
    [{ resume: resealed((body) => Object.assign(body, { rule: null })) }, /`rule/],
    [{ resume: resealed((body) => body.shape.cubes.pop()) }, /`shape.cubes`/],
    [{ resume: resealed((body) => body.shape.fewValues.push([4])) }, /`shape.fewValues`/],
    [{ alternatives: range(5) }, /for 4 alternatives, and there are 5/],
    [{ delta: 0.2 }, /`delta` was 0.1, and is now 0.2/],
    [{ goal: "max" }, /`goal`/],
    [{ seed: 4 }, /`seed`/],
    [{ procedure: "kn++" }, /`procedure`/],
    [{ commonRandomNumbers: true }, /`commonRandomNumbers`/],
    [{ maxObservations: 199 }, /can only grow/],
  ])("case %#", async (change, message) => {
    const error = await errorOf(() => selectBest({ ...options, resume: saved, ...change }));
    expect(error).toMatchObject({ code: "invalid-checkpoint", message: expect.stringMatching(message) });
  });

  test("reformatting is no damage", () => {
    expect(restoreSelection(JSON.stringify(JSON.parse(saved), null, 2)).save()).toBe(saved);
  });
});
