// Checks the data of `screen` and `compare`, and summarises it.
import { failure, labelOf, show } from "../diagnostics.js";
import { DEFAULT_CONFIDENCE, goalFrom, MOST_WITH_PAIRED_VARIANCES, signOf } from "../options/spec.js";
import type { Goal } from "../options/types.js";
import {
  badObservation,
  checkSize,
  confidenceFor,
  expected,
  type Fields,
  flag,
  invalid,
  isList,
  LARGEST_VALUE,
  numberBetween,
  numberOf,
  wholeNumber,
} from "../validate.js";
import { examineSamples, type Finding } from "../wasm/shape.js";
import { PROVENANCE_OPTIONS, provenanceFrom, requireCounts } from "./provenance.js";
import type { Provenance, Summary } from "./types.js";

export const ANALYSIS_OPTIONS = [
  ...["samples", "summaries", "counts", "goal", "confidence", "paired", "sequential", "equalVariances"],
  ...PROVENANCE_OPTIONS,
];
const MOST_TRIALS = 1e12;
const MOST_OBSERVATIONS = 100_000_000;

export interface Checked {
  k: number;
  goal: Goal;
  provenance: Provenance;
  sign: number;
  confidence: number;
  paired: boolean;
  sequential: boolean;
  equalVariances: boolean;
  samples: readonly ArrayLike<number>[] | undefined;
  summaries: Summary[];
  /** What shows that the outputs are not normal. Summaries can only show that they are 0/1. */
  finding: Finding | undefined;
  label(index: number): string;
}

function checkSample(sample: unknown, index: number, least: number): void {
  const name = `\`samples[${index}]\``;
  if (!isList(sample)) throw invalid(`${name} must be an array of numbers; got ${show(sample)}.`);
  if (sample.length < least) {
    throw invalid(
      `${name} needs at least ${least} observations to estimate alternative ${index}'s variance; got ${sample.length}.`,
    );
  }
  if (sample.length > MOST_OBSERVATIONS)
    throw failure("too-large", `${name} can hold at most ${MOST_OBSERVATIONS} observations.`);
  for (let n = 0; n < sample.length; n++) {
    if (Number.isNaN(numberOf(sample[n])))
      throw badObservation(show(sample[n]), String(index), { index, replication: n });
  }
}

function summaryFrom(summary: unknown, index: number): Summary {
  const name = `summaries[${index}]`;
  if (typeof summary !== "object" || summary === null)
    throw expected(name, "an object with a count, a mean and a variance", summary);
  const { count, mean, variance } = summary as Fields;
  return {
    count: wholeNumber(`${name}.count`, count, 0),
    mean: numberBetween(`${name}.mean`, mean, -LARGEST_VALUE, LARGEST_VALUE),
    variance: numberBetween(`${name}.variance`, variance, 0, 1e201),
  };
}

function summaryOfCount(entry: unknown, index: number): Summary {
  const name = `counts[${index}]`;
  if (typeof entry !== "object" || entry === null) throw expected(name, "an object with successes and trials", entry);
  const count = wholeNumber(`${name}.trials`, (entry as Fields).trials, 0, MOST_TRIALS);
  const successes = wholeNumber(`${name}.successes`, (entry as Fields).successes, 0, count);
  const mean = successes / Math.max(1, count);
  return { count, mean, variance: (mean * (count - successes)) / Math.max(1, count - 1) };
}

/** Whether a whole number of successes gives this mean and variance. */
function isOfBinary({ count, mean, variance }: Summary): boolean {
  const expected = count > 1 ? (mean * (1 - mean) * count) / (count - 1) : 0;
  const successes = mean * count;
  return (
    mean > -1e-9 &&
    mean < 1 + 1e-9 &&
    Math.abs(successes - Math.round(successes)) < 1e-6 * (1 + 1e-6 * count) &&
    Math.abs(variance - expected) < 1e-9
  );
}

export function summariesOf(
  samples: readonly ArrayLike<number>[],
  independent: boolean,
): Pick<Checked, "summaries" | "finding"> {
  const { finding, sums } = examineSamples(samples, independent ? "independent-normal" : "normal");
  const summaries = Array.from(sums.count, (count, i) => ({
    count,
    mean: sums.origin[i] + sums.sum[i] / Math.max(1, count),
    variance: sums.squares[i] / Math.max(1, count - 1),
  }));
  return { summaries, finding };
}

/** The forms that the data can take, and what each holds for one alternative. */
const FORMS = {
  samples: "one array of observations",
  summaries: "a count, a mean and a variance",
  counts: "successes and trials",
};

export function checkData(fields: Fields): Checked {
  const { goal, confidence = DEFAULT_CONFIDENCE } = fields;
  const [form = "samples", other] = (Object.keys(FORMS) as (keyof typeof FORMS)[]).filter(
    (name) => fields[name] !== undefined,
  );
  if (other) throw invalid(`Give \`${form}\` or \`${other}\`, not both.`);
  const list = fields[form];
  if (!Array.isArray(list) || list.length === 0)
    throw expected(form, `an array with ${FORMS[form]} for each alternative`, list);
  const k = checkSize(list.length);
  const paired = flag("paired", fields.paired) ?? false;
  const provenance = provenanceFrom(fields, k);
  if (provenance.reading !== undefined && form !== "counts")
    requireCounts(
      provenance,
      list.map((entry) => entry?.count ?? entry?.length),
      2,
    );
  const shared = {
    k,
    goal: goalFrom(goal),
    provenance,
    paired,
    sequential: flag("sequential", fields.sequential) ?? provenance.fromRun ?? false,
    equalVariances: flag("equalVariances", fields.equalVariances) ?? false,
    sign: signOf(goalFrom(goal)),
    confidence: confidenceFor(k, confidence),
    label: (index: number) => labelOf(index, provenance.names?.[index]),
  };
  if (form !== "samples") {
    if (paired)
      throw invalid(`\`paired\` needs the observations themselves: ${form} say nothing of their differences.`);
    const checked = Array.from(list, form === "counts" ? summaryOfCount : summaryFrom);
    const isBinary = form === "counts" || (checked.every(isOfBinary) && checked.some(({ count }) => count > 1));
    return {
      ...shared,
      samples: undefined,
      summaries: checked,
      finding: isBinary ? { kind: "binary", index: -1, rival: -1, size: 2 } : undefined,
    };
  }
  for (let index = 0; index < k; index++) checkSample(list[index], index, k > 1 ? 2 : 0);
  if (
    paired &&
    (k > MOST_WITH_PAIRED_VARIANCES || list.reduce((total, sample) => total + sample.length, 0) > MOST_OBSERVATIONS)
  ) {
    throw failure(
      "too-large",
      `\`paired\` works for at most ${MOST_WITH_PAIRED_VARIANCES} alternatives and ${MOST_OBSERVATIONS} observations.`,
    );
  }
  return { ...shared, samples: list, ...summariesOf(list, !paired) };
}
