import { Detail, Finding as Kind, type Pointer, Statistic } from "./generated.js";
import { type FieldOf, namesOf, unpacked } from "./layout.js";
import { inScratch, type Workspace } from "./workspace.js";

/** Something in the observations that contradicts an assumption. `index` is −1 if it is true of them all. */
export interface Finding {
  /** `assembly/analysis/finding.ts` says what the size of each kind is. */
  kind: keyof typeof Kind;
  index: number;
  /** The other alternative, if it is about the differences of two. */
  rival: number;
  size: number;
}

/** 'symmetric' is what betting needs without a range: 0/1 outputs, or one shape for all. */
export type Assumption = "independent-normal" | "normal" | "symmetric";

export function findingAt(space: Workspace, found: Pointer): Finding | undefined {
  if (found === 0) return undefined;
  const { finding, id, rival, size } = unpacked(Detail, (offset) => space.reals(found, Detail.length)[offset]);
  return { kind: namesOf(Kind)[finding], index: id, rival, size };
}

export function findingOf(space: Workspace, shape: Pointer, assumption: Assumption): Finding | undefined {
  const { engine } = space;
  return findingAt(space, engine.shapeFinding(shape, assumption !== "symmetric", assumption === "independent-normal"));
}

/** `origin` is the first observation, and `sum` is of the differences from it. */
export type Sums = Record<FieldOf<typeof Statistic>, Float64Array>;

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
    const sums = unpacked(Statistic, (column) => space.reals(engine.summariesColumn(summaries, column), k).slice());
    return { finding, sums };
  });
}
