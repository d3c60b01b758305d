// Test data that owes nothing to the engine's generators.
import { existsSync, readFileSync } from "node:fs";
import { createSelection } from "select-best";
import { generator } from "../../bench/streams.js";

export function readReference(name) {
  const text = readFileSync(new URL(`../reference/${name}`, import.meta.url), "utf8");
  return name.endsWith(".jsonl") ? text.trim().split("\n").map(JSON.parse) : JSON.parse(text);
}

export const readFixture = (name) => readFileSync(new URL(`../fixtures/${name}`, import.meta.url), "utf8");

export { generator };

/** `observe(i, n)`: the n-th output of system i, the same however often and in whatever order it is read. */
export function tape(seed, draw) {
  const systems = [];
  return (i, n) => {
    systems[i] ??= { random: generator(seed * 100_003 + i), values: [] };
    const { random, values } = systems[i];
    while (values.length <= n) values.push(draw(i, random, values.length));
    return values[n];
  };
}

export const range = (length) => Array.from({ length }, (_, i) => i);
export const sum = (values) => values.reduce((total, x) => total + x, 0);
export const mean = (values) => sum(values) / values.length;

export function variance(values) {
  const centre = mean(values);
  return sum(values.map((x) => (x - centre) ** 2)) / (values.length - 1);
}

export function answer(selection, request, observe, count = request.count) {
  selection.tell(
    request,
    range(count).map((n) => observe(request.index, request.from + n)),
  );
}

export function finish(selection, observe) {
  while (!selection.done) for (const request of selection.ask()) answer(selection, request, observe);
  return selection.outcome();
}

export const runOn = (options, observe) => finish(createSelection({ goal: "max", ...options }), observe);

/** Every procedure in each of its forms, for k systems whose standard deviations are near 2. */
export function variants(k) {
  const unequal = range(k).map((i) => [4, 1, 6.25][i % 3]);
  const estimated = { delta: 1, confidence: 0.9, n0: 7 };
  const known = { delta: 1, confidence: 0.9, knownVariances: 4 };
  const open = { procedure: "fan-hong", confidence: 0.9, maxObservations: 150 * k };
  return {
    betting: { ...estimated, procedure: "betting" },
    "betting-open": { ...open, procedure: "betting", n0: 8 },
    kn: { ...estimated, procedure: "kn" },
    "kn-unpaired": { ...estimated, procedure: "kn", paired: false },
    "kn-known": { ...known, procedure: "kn", knownVariances: unequal },
    "kn++": { ...estimated, procedure: "kn++" },
    "kn++-unpaired": { ...estimated, procedure: "kn++", paired: false },
    "fan-hong": { ...open, n0: 8 },
    "fan-hong-unpaired": { ...open, n0: 8, paired: false },
    "fan-hong-known": { ...open, knownVariances: unequal },
    dk1: { ...known, procedure: "dk1" },
    dk2: { ...estimated, procedure: "dk2" },
    dk3: { ...estimated, procedure: "dk3" },
    biz: { ...estimated, procedure: "biz" },
    "biz-known": { ...known, procedure: "biz" },
    "biz-known-unequal": { ...known, procedure: "biz", knownVariances: unequal },
    "robbins-sobel-starr": { procedure: "robbins-sobel-starr", delta: 1, confidence: 0.9 },
    bechhofer: { ...known, procedure: "bechhofer", top: Math.min(2, k - 1) },
    "dudewicz-dalal": { ...estimated, procedure: "dudewicz-dalal" },
    rinott: { ...estimated, procedure: "rinott" },
    "rinott-bound": { ...estimated, procedure: "rinott-bound" },
    nsgs: { ...estimated, procedure: "nsgs" },
    ocba: { procedure: "ocba", n0: 7, maxObservations: 40 * k + 3 },
  };
}

export const VARIANT_NAMES = Object.keys(variants(3));

/** A procedure has stored checkpoints only of the versions that were released with it. */
export function storedVersions(name) {
  return [1, 2, 3].filter((version) =>
    existsSync(new URL(`../fixtures/checkpoints-v${version}/${name}.jsonl`, import.meta.url)),
  );
}

export function storedCheckpoints(name, version = 2) {
  return readFixture(`checkpoints-v${version}/${name}.jsonl`).trim().split("\n");
}
