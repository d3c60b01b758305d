import type { Diagnostic, Warned } from "../diagnostics.js";
import { fieldsOf } from "../validate.js";
import { computeComparison } from "../wasm/comparison.js";
import { computeSubset } from "../wasm/numerics.js";
import { examineSamples, type Finding } from "../wasm/shape.js";
import { ANALYSIS_OPTIONS, type Checked, checkData, constantDifferenceWarning, constantWarning } from "./data.js";
import { doubtOf, remedyFor } from "./doubts.js";
import { orderWarning } from "./order.js";
import { traced } from "./provenance.js";
import { summaryOf } from "./summary.js";
import type { Screening, ScreeningDetails, ScreenOptions } from "./types.js";

function notNormal(finding: Finding, label: (index: number) => string): Diagnostic {
  const exact = finding.kind === "binary" ? "`compare` is exact for 0/1 outputs. " : "";
  return doubtOf(
    finding,
    label,
    `. Screening assumes normal outputs, so it can fall far short of its confidence. ${exact}To go on measuring, run a selection with ${remedyFor(finding.kind)}`,
  );
}

/** A zero variance takes away the proof only if nothing has varied. */
function ofZeroVariance(warning: Diagnostic | undefined, anyVaried: boolean): Diagnostic | undefined {
  return warning && !anyVaried ? { ...warning, doubt: true } : warning;
}

function judge(data: Checked): Diagnostic | undefined {
  const { finding, summaries, label } = data;
  if (finding) return notNormal(finding, label);
  return ofZeroVariance(
    constantWarning(data),
    summaries.some(({ variance }) => variance > 0),
  );
}

/** Paired samples only need their differences to be normal. */
function judgePaired({ samples = [], label }: Checked, leader: number, sawConstant: boolean): Diagnostic | undefined {
  const base = samples[leader];
  const differences = samples.map((sample) =>
    Float64Array.from({ length: Math.min(sample.length, base.length) }, (_, r) => sample[r] - base[r]),
  );
  const { finding, sums } = examineSamples(differences, "normal");
  if (finding && finding.kind !== "binary") return notNormal(finding, (index) => `${label(index)}, less the leader's,`);
  const anyVaried = sums.squares.some((squares) => squares > 0);
  return ofZeroVariance(sawConstant || !anyVaried ? constantDifferenceWarning() : undefined, anyVaried);
}

function screenChecked(data: Checked): { survivors: number[]; warning?: Diagnostic } {
  const { k, samples, summaries, sign, confidence, paired } = data;
  if (k === 1) return { survivors: [0] };
  if (samples && !paired) return { survivors: computeSubset(samples, confidence, sign), warning: judge(data) };
  const binary = paired && data.finding?.kind === "binary";
  const found = computeComparison({
    summaries,
    samples,
    sign,
    confidence,
    sequential: false,
    binary,
    leader: undefined,
  });
  const survivors = summaries.flatMap((_, i) => (found.survives[i] ? [i] : []));
  if (binary) return { survivors };
  return { survivors, warning: paired ? judgePaired(data, found.leader, found.sawConstantDifference) : judge(data) };
}

/** From data in hand: a subset that holds the best with the given confidence, for normal outputs. */
export function screen(options: ScreenOptions): Screening & Warned & ScreeningDetails {
  const data = checkData(fieldsOf(options, "screen", ANALYSIS_OPTIONS));
  const { goal, confidence, paired, samples, summaries } = data;
  const { survivors, warning } = screenChecked(data);
  const diagnostics = [warning, orderWarning(data)].filter((found) => found !== undefined);
  const isDoubted = diagnostics.some(({ doubt }) => doubt) || summaries.every(({ count }) => data.k > 1 && count < 2);
  return {
    survivors,
    guarantee: isDoubted ? "heuristic" : "proven",
    ...traced(data.provenance, diagnostics),
    ...{ goal, confidence, paired },
    estimates: samples?.map(summaryOf) ?? summaries,
  };
}
