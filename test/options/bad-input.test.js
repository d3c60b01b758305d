import * as api from "select-best";
import * as large from "select-best/asymptotics";
import { threadRunner } from "select-best/threads";
import { expect, test } from "vitest";
import { range } from "../support/data.js";
import { errorOf } from "../support/tools.js";

const select = { alternatives: [1, 2, 3], simulate: (x, { random }) => x + random(), goal: "max", delta: 1 };
const batch = { means: [1, 0, 0], variances: 1, delta: 1, replications: 10 };
const level = { k: 10, confidence: 0.9 };
const problem = { ...level, delta: 1, variances: 4 };
const open = { delta: undefined, maxObservations: 1000 };

const CASES = [
  [
    api.selectBest,
    select,
    [
      [{ confidense: 0.9 }, /no option `confidense`. Did you mean `confidence`/],
      [{ banana: 1 }, /no option `banana`/],
      [{ procedure: "rinot" }, /Did you mean `rinott`/],
      [{ procedure: "constructor" }, /`procedure`/],
      [{ goal: undefined }, /`goal` is required/],
      [{ goal: "maximum" }, /`goal`/],
      ...[0, -1, NaN, Infinity, "1", null].map((delta) => [{ delta }, /`delta` must be a positive/]),
      [{ delta: undefined, procedure: "kn" }, /`delta` is required/],
      [{ delta: undefined }, /`maxObservations` is required/],
      [{ confidence: 95 }, /For 95%, write 0.95/],
      ...[1 / 3, 0.2, 1, NaN].map((confidence) => [
        { confidence },
        /`confidence` must be a probability above 1\/k = 0.3333/,
      ]),
      ...[1, 2.5, "20"].map((n0) => [{ n0 }, /`n0` must be a whole number from 2/]),
      [{ knownVariances: [1, 2] }, /`knownVariances` must have length 3/],
      [{ knownVariances: [1, -2, 1] }, /`knownVariances\[1\]`/],
      [{ knownVariances: 1, n0: 10 }, /cannot honour `n0`/],
      [{ knownVariances: 1, paired: true }, /cannot honour `paired`/],
      [{ procedure: "dk1" }, /`knownVariances` is required/],
      [{ procedure: "dk1", knownVariances: [1, 2, 3] }, /equal/],
      [{ procedure: "dk3", knownVariances: 1 }, /cannot honour `knownVariances`/],
      [{ procedure: "dk3", paired: true }, /cannot honour `paired`/],
      [{ procedure: "robbins-sobel-starr", n0: 9 }, /cannot honour `n0`/],
      [{ procedure: "fan-hong", maxObservations: 1000 }, /cannot honour `delta`/],
      [{ ...open, procedure: "ocba", confidence: 0.9 }, /cannot honour `confidence`/],
      [{ delta: undefined, procedure: "betting" }, /`maxObservations` is required/],
      [{ relativeDelta: 0.1 }, /`delta` or `relativeDelta`, not both/],
      ...[0, 1, 2, "2%"].map((relativeDelta) => [
        { delta: undefined, relativeDelta },
        /`relativeDelta` must be a share/,
      ]),
      ...[[1, 1], [2, 1], [0], [0, 1, 2], [0, Infinity], 5].map((range) => [{ range }, /`range/]),
      [{ procedure: "kn", range: [0, 9] }, /cannot honour `range`: only 'duel', 'betting'/],
      [{ procedure: "betting", paired: true }, /cannot honour `paired`/],
      [{ retries: -1 }, /`retries`/],
      [{ timeout: 0 }, /`timeout`/],
      [{ objective: "" }, /`objective`/],
      [{ onFailure: "skip" }, /`onFailure` must be 'stop', 'drop'/],
      [{ onFailure: "drop" }, /'kn' cannot honour `onFailure` 'drop': only 'duel', 'betting'/],
      [{ onFailure: -1, range: [0, 9] }, /`onFailure` must be a finite number from 0 to 9/],
      [{ top: 2 }, /cannot honour `top`/],
      [{ procedure: "bechhofer", knownVariances: 1, top: 3 }, /`top` must be a whole number from 1 to 2/],
      [{ maxObservations: 59 }, /first stage of 60/],
      ...[{ procedure: "dk3" }, { paired: false }, { knownVariances: 1 }].map((rest) => [
        { ...rest, commonRandomNumbers: true },
        /cannot honour `commonRandomNumbers`/,
      ]),
      [{ alternatives: [] }, /`alternatives`/],
      [{ alternatives: range(8193) }, /Pass `paired: false`/],
      [{ simulate: undefined }, /`simulate` is required/],
      [{ seed: 1.5 }, /`seed`/],
      [{ concurrency: 0 }, /`concurrency`/],
      [{ signal: {} }, /`signal`/],
      [{ onProgress: 3 }, /`onProgress`/],
      [{ runner: { close() {} } }, /`runner`/],
      [{ runner: threadRunner() }, /`runner` has no simulator/],
    ],
  ],
  [
    api.createSelection,
    { k: 3, goal: "max", delta: 1 },
    [
      [{ k: 0 }, /`k`/],
      [{ k: 1e9, paired: false }, /at most 5000000/],
      [{ seed: 1 }, /no option `seed`/],
    ],
  ],
  [
    api.evaluate,
    batch,
    [
      [{ noise: "skewed" }, /`noise` must be one of/],
      [{ noise: [1, 1] }, /`noise` must vary/],
      [{ noise: [1, NaN] }, /`noise\[1\]`/],
      [{ noise: "binary" }, /there are no `variances`/],
      [{ noise: "binary", variances: undefined, means: [0.5, 2] }, /`means\[1\]` must be a finite number from 0 to 1/],
      [{ range: [-9, 9] }, /outside `range`. Normal outputs have no bounds/],
      [{ delta: undefined, relativeDelta: 0.1, goal: "min" }, /`means` must be positive/],
      [{ variances: [1, 1] }, /`variances` must have length 3/],
      [{ variances: undefined }, /`variances` is required/],
      [{ means: [1, NaN, 0] }, /`means\[1\]`/],
      [{ replications: 0 }, /`replications`/],
      [{ procedure: "rinott", delta: 1e-30 }, /Raise `delta`/],
    ],
  ],
  [
    api.screen,
    {
      samples: [
        [1, 2],
        [3, 4],
      ],
      goal: "max",
    },
    [
      [{ samples: [[1, 2], [3]] }, /`samples\[1\]` needs at least 2/],
      [
        {
          samples: [
            [1, 2],
            [3, "4"],
          ],
        },
        /alternative 1, replication 1/,
      ],
    ],
  ],
  [
    api.rinottConstant,
    { ...level, n0: 5 },
    [
      [{ k: 1 }, /from 2 to 100000000/],
      [{ n0: Infinity }, /from 2 to 1000000/],
      [{ confidence: undefined }, /`confidence` is required/],
    ],
  ],
  [api.bechhoferConstant, level, [[{ top: 10 }, /from 1 to 9/]]],
  [api.sphereRadii, level, [[{ k: 1e8 }, /from 2 to 10000000/]]],
  [
    api.robbinsSobelStarrLaw,
    level,
    [
      [{ nStar: 0 }, /`nStar`/],
      [{ nStar: 1e6, k: 1e4 }, /at most 4e6/],
    ],
  ],
  [
    api.sampleSize,
    { ...level, delta: 1 },
    [
      [{ variance: -1 }, /`variance`/],
      [{ variance: 1e200, delta: 1e-100 }, /beyond the range/],
    ],
  ],
  [
    api.calibrate,
    problem,
    [
      [{ procedure: "ocba" }, /no indifference zone/],
      [{ procedure: "dk1", variances: range(10).map((i) => i + 1) }, /known and equal/],
    ],
  ],
  [
    api.recommend,
    problem,
    [
      [{ means: [1] }, /`means` must have length 10/],
      [{ pilotSizes: 2 }, /`pilotSizes`/],
      [{ variances: 0 }, /`variances`/],
    ],
  ],
  [
    large.weightedMaximaLimit,
    { threshold: 0 },
    [
      [{ groups: [] }, /`groups`/],
      [{ groups: [{ weight: 1, size: 1 }] }, /`groups\[0\].size`/],
    ],
  ],
  [
    threadRunner,
    {},
    [
      [{ threads: 0 }, /`threads`/],
      [{ simulator: () => 1 }, /`simulator`/],
    ],
  ],
];

test.each(
  CASES.flatMap(([call, valid, faults]) =>
    faults.map(([fault, message]) => [call.name, message, () => call({ ...valid, ...fault })]),
  ),
)("%s: %s", async (_, message, call) => {
  const error = await errorOf(call);
  expect(error).toBeInstanceOf(api.SelectBestError);
  expect(error.message).toMatch(message);
});

test("every function refuses a missing options object", async () => {
  const { SelectBestError, init, listProcedures, ...functions } = { ...api, ...large };
  for (const call of Object.values(functions)) expect(await errorOf(() => call())).toBeInstanceOf(SelectBestError);
  expect((await errorOf(() => init(new Uint8Array(8)))).message).toMatch(/`module`/);
});

test.each([NaN, Infinity, -Infinity, 1e200, "3", undefined, null, 3n, {}])(
  "a simulator's %s names the alternative and the replication",
  async (bad) => {
    const simulate = (x, { index, replication }) => (index === 2 && replication === 7 ? bad : x + replication);
    for (const form of [simulate, async (...call) => simulate(...call)]) {
      const error = await errorOf(() => api.selectBest({ ...select, simulate: form }));
      expect(error).toMatchObject({
        name: "SelectBestError",
        code: "invalid-observation",
        message: expect.stringMatching(/alternative 2, replication 7/),
      });
    }
  },
);
