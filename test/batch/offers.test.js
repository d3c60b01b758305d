import { describe, expect, test } from "vitest";
import { kernelSettings, specFrom } from "../../dist/options/spec.js";
import { Kernel, Setting } from "../../dist/wasm/generated.js";
import { packed } from "../../dist/wasm/layout.js";
import { generator, range, sum, variants } from "../support/data.js";
import { probes } from "../support/probes.js";
import { textbook } from "../support/textbook.js";

const newProbe = probes();

// A batch hands a rule many stages at once. It must stop at exactly the stage where the textbook acts.
describe("stages taken from an offer", () => {
  const sequential = Object.keys(variants(3)).filter((name) => /^(betting|kn|fan|dk|biz|robbins)/.test(name));

  function drive(options, means, deviations, noise, most) {
    const probe = newProbe();
    const store = (values, Type = Float64Array) => {
      const pointer = probe.allocateReals(values.length);
      new Type(probe.memory.buffer, pointer, values.length).set(values);
      return pointer;
    };
    const settings = kernelSettings(specFrom(options, options.k), "max");
    const { kernel, k, knownVariances, paired } = settings;
    const known = knownVariances ? store(range(k).map((i) => knownVariances[i] ?? knownVariances)) : 0;
    const record = packed(Setting, {
      ...settings,
      knownVariances: known,
      paired: Number(paired),
      limits: 0,
      limitCount: 0,
    });
    const procedure = probe.newProcedure(Kernel[kernel], store(record));
    const observations = probe.driveWithOffers(
      procedure,
      store(means),
      store(deviations),
      store(noise, Float32Array),
      most,
    );
    const survivors = new Int32Array(
      probe.memory.buffer,
      probe.contenderIds(procedure),
      probe.survivorCount(procedure),
    );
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
