// Every tolerance is 4.5 standard errors, or the same level (7e-6) for Kolmogorov–Smirnov.
import { describe, expect, test } from "vitest";
import { newEngine, useWholeEngine } from "../../dist/wasm/engine.js";
import { replicationOf } from "../../dist/work/replication.js";
import { range } from "../support/data.js";
import { normalCdf } from "../support/distributions.js";

const LIMIT = 4.5;
const KS_LIMIT = 2.5;
const BLOCK = 4096;
useWholeEngine();
const engine = newEngine();
const stream = engine.createStream(BLOCK);

function batchNormals(seed, replication, count) {
  engine.restartStream(stream, seed, replication);
  const values = new Float64Array(count);
  for (let i = 0; i < count; i += BLOCK) {
    const length = Math.min(BLOCK, count - i);
    values.set(new Float32Array(engine.memory.buffer, engine.takeNormals(stream, length), length), i);
  }
  return values;
}

const randomOf = (seed, index, replication, commonRandomNumbers = false) =>
  replicationOf({ seed, commonRandomNumbers }, index, replication).random;

function fill(count, draw) {
  const values = new Float64Array(count);
  for (let i = 0; i < count; i++) values[i] = draw(i);
  return values;
}

function expectMean(count, term, mean, variance) {
  let total = 0;
  for (let i = 0; i < count; i++) total += term(i);
  expect(Math.abs(total / count - mean) / Math.sqrt(variance / count)).toBeLessThan(LIMIT);
}

function expectDistribution(values, cdf) {
  const n = values.length;
  const distance = values.toSorted().reduce((most, x, i) => Math.max(most, Math.abs(cdf(x) - (i + 0.5) / n)), 0);
  expect(distance * Math.sqrt(n)).toBeLessThan(KS_LIMIT);
}

/** Of standard normals: in their values, and in their squares. */
function expectIndependent(count, first, second) {
  const [x, y] = [fill(count, first), fill(count, second)];
  expectMean(count, (i) => x[i] * y[i], 0, 1);
  expectMean(count, (i) => (x[i] ** 2 - 1) * (y[i] ** 2 - 1), 0, 4);
}

describe.each([
  ["evaluate's normals", (part, count) => batchNormals(1, part, count), 200],
  ["a simulator's normals", (part, count) => fill(count, randomOf(1, 0, part).normal), 50],
])("%s", { tags: "statistical" }, (_, normals, millions) => {
  test("moments", () => {
    const z = normals(0, 4e6);
    for (const [power, mean, variance] of [
      [1, 0, 1],
      [2, 1, 2],
      [3, 0, 15],
      [4, 3, 96],
      [6, 15, 10170],
    ]) {
      expectMean(z.length, (i) => z[i] ** power, mean, variance);
    }
  });

  test("Kolmogorov–Smirnov", () => expectDistribution(normals(1, 2e6), normalCdf));

  test("counts in each tail, out to 5σ", () => {
    const counts = new Map();
    for (const part of range(millions)) {
      for (const z of normals(2 + part, 1e6)) {
        if (z > -3 && z < 3) continue;
        for (let edge = 3; edge <= Math.abs(z); edge += 0.5)
          counts.set(Math.sign(z) * edge, (counts.get(Math.sign(z) * edge) ?? 0) + 1);
      }
    }
    for (const edge of [3, 3.5, 4, 4.5, 5]) {
      const expected = millions * 1e6 * normalCdf(-edge);
      for (const sign of [1, -1])
        expect(Math.abs(counts.get(sign * edge) - expected)).toBeLessThan(LIMIT * Math.sqrt(expected));
    }
  });

  // In a batch, neighbours are lanes, and the alternatives of one stage.
  test.each([1, 2, 3, 4, 8, 64])("independence at lag %d", (lag) => {
    const z = normals(1000, 1e6 + lag);
    expectIndependent(
      1e6,
      (i) => z[i],
      (i) => z[i + lag],
    );
  });
});

describe("the first draws of neighbouring streams", { tags: "statistical" }, () => {
  const batch = (seed, replication, position) => batchNormals(seed, replication, 4)[position];
  test.each([
    ["batch replications", (i, d) => batch(5, 2 * i + d, 0)],
    ["batch seeds", (i, d) => batch(2 * i + d, 0, 0)],
    ["batch seed against replication", (i, d) => batch(2 * i + d, 1 - d, 0)],
    ["batch lanes", (i, d) => batch(5, i, 2 * d + 1)],
    ["alternatives", (i, d) => randomOf(5, d, i).normal()],
    ["replications", (i, d) => randomOf(5, 0, 2 * i + d).normal()],
    ["seeds", (i, d) => randomOf(2 * i + d, 0, 0).normal()],
    ["alternative against replication", (i, d) => randomOf(i, d, 1 - d).normal()],
  ])("are independent across %s", (_, draw) => {
    expectIndependent(
      200_000,
      (i) => draw(i, 0),
      (i) => draw(i, 1),
    );
    expectDistribution(
      fill(200_000, (i) => draw(i, 1)),
      normalCdf,
    );
  });
});

test("a simulator's uniforms, and its seeds, are uniform", { tags: "statistical" }, () => {
  const u = fill(1e6, randomOf(2, 3, 4));
  expect(u.every((x) => x >= 0 && x < 1)).toBe(true);
  expectDistribution(u, (x) => x);
  expectMean(u.length - 1, (i) => (u[i] - 0.5) * (u[i + 1] - 0.5), 0, 1 / 144);
  const seeds = fill(300_000, (i) => replicationOf({ seed: 2 }, 3, i).seed);
  expect(new Set(seeds).size).toBe(seeds.length);
  expectDistribution(seeds, (x) => x / 2 ** 32);
});

test.each([1, 6, 7, 29, 1e6, 1e14])(
  "χ² with %d degrees of freedom has the right moments",
  { tags: "statistical" },
  (nu) => {
    const count = 500_000;
    const out = engine.allocateReals(count);
    engine.restartStream(stream, 9, 0);
    engine.takeChiSquared(stream, nu, count, out);
    const x = new Float64Array(engine.memory.buffer, out, count).map((value) => (value - nu) / Math.sqrt(2 * nu));
    expectMean(count, (i) => x[i], 0, 1);
    expectMean(count, (i) => x[i] ** 2, 1, 2 + 12 / nu);
  },
);

// These pin our own output, and say nothing of its distribution. A checkpoint resumes exactly only while
// a simulator's stream stays as it is.
test("a simulator's stream is unchanged", () => {
  const { seed, random } = replicationOf({ seed: 42, commonRandomNumbers: false }, 3, 7);
  expect([seed, random(), random.normal(), randomOf(42, 3, 7, true)()]).toMatchInlineSnapshot(`
    [
      1996706604,
      0.35190825707663675,
      -0.07006409578914587,
      0.7079539250369518,
    ]
  `);
});

test("evaluate's stream is unchanged", () => {
  expect([...batchNormals(42, 7, 4)]).toMatchInlineSnapshot(`
    [
      -0.5919750928878784,
      1.473528504371643,
      0.1315315216779709,
      0.5066601634025574,
    ]
  `);
});
