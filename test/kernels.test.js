import { readFileSync } from "node:fs";
import { beforeAll, describe, expect, test } from "vitest";
import { kernelSettings, specFrom } from "../dist/options/spec.js";
import { generator, range, readReference, sum, variants } from "./support/data.js";
import { textbook } from "./support/textbook.js";
import { outputOf, scratch } from "./support/tools.js";

const extremes = readReference("extremes.json");
const { path } = scratch();
let module;
const newProbe = () => new WebAssembly.Instance(module).exports;

beforeAll(async () => {
  const flags = ["--config", "test/support/asconfig.json", "--outFile", path("probe.wasm")];
  await outputOf(process.execPath, ["node_modules/assemblyscript/bin/asc.js", "test/support/probe.ts", ...flags]);
  module = new WebAssembly.Module(readFileSync(path("probe.wasm")));
});

describe("special functions keep to their stated errors", () => {
  const FUNCTIONS = ["exp", "expm1", "log", "log1p", "quickExp", "roughExp2", "normalTail", "normalLogCdf"];
  const ratios = (name, rows) => {
    const probe = newProbe();
    return rows.map(([x, value], i) => probe.vectorFunction(FUNCTIONS.indexOf(name), x, i % 2) / value);
  };
  const worst = (values) => Math.max(...values.map((ratio) => Math.abs(ratio - 1)));
  const random = generator(1);
  const spread = (largest) => range(5000).map((i) => (i % 2 ? 1 : -1) * largest * 10 ** (-12 * random() ** 3));
  const against = (f, points) => points.map((x) => [x, f(x)]);

  test("exp, expm1, log and log1p", () => {
    expect(worst(ratios("exp", against(Math.exp, spread(660))))).toBeLessThan(1e-15);
    expect(worst(ratios("expm1", against(Math.expm1, spread(660))))).toBeLessThan(1e-15);
    expect(worst(ratios("log", against(Math.log, spread(660).map(Math.exp))))).toBeLessThan(1e-15);
    expect(worst(ratios("log1p", against(Math.log1p, spread(0.999))))).toBeLessThan(1e-15);
  });

  test("the quick and the rough exponential", () => {
    expect(worst(ratios("quickExp", against(Math.exp, spread(600))))).toBeLessThan(3e-13);
    const rough = ratios(
      "roughExp2",
      against((y) => 2 ** y, spread(25)),
    );
    expect(Math.min(...rough)).toBeGreaterThan(1 - 1e-9);
    expect(Math.max(...rough)).toBeLessThan(1.0615);
  });

  test("normal, Student, gamma and chi-squared", () => {
    const probe = newProbe();
    expect(worst(ratios("normalTail", extremes.normalTail))).toBeLessThan(1e-13);
    expect(worst(ratios("normalLogCdf", extremes.normalLogCdf))).toBeLessThan(1e-13);
    for (const [t, nu, value] of extremes.studentTail) {
      expect(Math.abs(probe.studentTail(t, nu) / value - 1), `t = ${t}, ν = ${nu}`).toBeLessThan(
        1e-15 * Math.min(4000, Math.max(100, nu)),
      );
    }
    for (const name of ["logGamma", "digamma"]) {
      for (const [x, value] of extremes[name]) expect(Math.abs(probe[name](x) - value)).toBeLessThan(1e-14);
    }
    for (const [nu, p, value] of extremes.varianceRatioQuantile)
      expect(probe.varianceRatioQuantile(nu, p)).toBeCloseTo(value, 9);
  });
});

// A batch hands a rule many stages at once. It must stop at exactly the stage where the textbook acts.
describe("stages taken from an offer", () => {
  const sequential = Object.keys(variants(3)).filter((name) => /^(kn|fan|dk|biz|robbins)/.test(name));

  function drive(options, means, deviations, noise, most) {
    const probe = newProbe();
    const store = (values, Type = Float64Array) => {
      const pointer = probe.allocateReals(values.length);
      new Type(probe.memory.buffer, pointer, values.length).set(values);
      return pointer;
    };
    const { kernel, k, delta, confidence, firstStage, knownVariances, paired, top, budget } = kernelSettings(
      specFrom(options, options.k),
    );
    const known = knownVariances ? store(range(k).map((i) => knownVariances[i] ?? knownVariances)) : 0;
    const procedure = probe.newProcedure(kernel, k, delta, confidence, firstStage, known, paired, top, budget);
    const observations = probe.driveWithOffers(
      procedure,
      store(means),
      store(deviations),
      store(noise, Float32Array),
      most,
    );
    const survivors = new Int32Array(probe.memory.buffer, probe.survivorIds(procedure), probe.survivorCount(procedure));
    return { observations, survivors: [...survivors].sort((a, b) => a - b) };
  }

  test.each(sequential)("%s", (name) => {
    for (const [k, seeds] of [
      [2, 8],
      [5, 8],
      [8, 8],
      [75, 1],
    ]) {
      for (const seed of range(seeds)) {
        const random = generator(seed + k);
        const noise = Float32Array.from(range(700 * k), random.normal);
        const means = range(k).map((i) => (i === 1 ? 1 : -0.01 * i));
        const deviations = range(k).map((i) => 2 + (i % 3) / 10);
        const options = { k, ...variants(k)[name] };
        let next = 0;
        const expected = textbook(options, (i) => means[i] + deviations[i] * noise[next++]);
        // An offer that runs out within a listed stage would change the order in which the noise is spent.
        const most = /^(dk3|biz|biz-known-unequal)$/.test(name) ? noise.length : 200;
        expect(drive(options, means, deviations, noise, most), `k = ${k}, seed ${seed}`).toEqual({
          observations: sum(expected.counts),
          survivors: expected.survivors,
        });
      }
    }
  });
});
