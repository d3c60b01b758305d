import type { Pointer } from "./exports.js";
import { inScratch, type Workspace } from "./workspace.js";

/** This follows the enum of `assembly/analysis/finding.ts`, which says what each `size` is. */
const KINDS = [
  "binary",
  "few-values",
  "skew",
  "outlier",
  "lone-outlier",
  "streaks",
  "trend",
  "skewed-differences",
] as const;

/** Something in the observations that contradicts an assumption. `index` is −1 if it is true of them all. */
export interface Finding {
  kind: (typeof KINDS)[number];
  index: number;
  /** The other alternative, if it is about the differences of two. */
  rival: number;
  size: number;
}

/** 'symmetric' is what betting needs without a range: 0/1 outputs, or one shape for all. */
export type Assumption = "independent-normal" | "normal" | "symmetric";

export function findingAt(space: Workspace, found: Pointer): Finding | undefined {
  if (found === 0) return undefined;
  const [kind, index, rival, size] = space.reals(found, 4);
  return { kind: KINDS[kind], index, rival, size };
}

export function findingOf(space: Workspace, shape: Pointer, assumption: Assumption): Finding | undefined {
  const { engine } = space;
  return findingAt(space, engine.shapeFinding(shape, assumption !== "symmetric", assumption === "independent-normal"));
}

/** `origin` is the first observation, and `sum` is of the differences from it. */
export type Sums = Record<"count" | "origin" | "sum" | "squares" | "cubes", Float64Array>;

export function examineSamples(
  samples: readonly ArrayLike<number>[],
  assumption: Assumption,
): { finding: Finding | undefined; sums: Sums } {
  const k = samples.length;
  const longest = samples.reduce((most, sample) => Math.max(most, sample.length), 0);
  return inScratch(8 * longest + 100 * k, (space) => {
    const { engine } = space;
    const summaries = engine.createSummaries(k);
    const values = engine.allocateReals(longest);
    samples.forEach((sample, index) => {
      space.reals(values, sample.length).set(sample);
      engine.summariesAdd(summaries, index, values, sample.length);
    });
    const finding = findingOf(space, engine.createShape(summaries, 1), assumption);
    const [count, origin, sum, squares, cubes] = [0, 1, 2, 3, 4].map((column) =>
      space.reals(engine.summariesColumn(summaries, column), k).slice(),
    );
    return { finding, sums: { count, origin, sum, squares, cubes } };
  });
}
