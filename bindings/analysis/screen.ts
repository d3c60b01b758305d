import { fieldsOf } from "../validate.js";
import { computeComparison } from "../wasm/comparison.js";
import { computeSubset } from "../wasm/numerics.js";
import { examineSamples } from "../wasm/shape.js";
import { ANALYSIS_OPTIONS, type Checked, CONSTANT_DIFFERENCE, checkData, constantWarning } from "./data.js";
import { adviceFor, describeFinding } from "./doubts.js";
import { orderWarning } from "./order.js";
import type { Screening, ScreenOptions } from "./types.js";

const CONSEQUENCE = "Screening assumes normal outputs, so it can fall far short of its confidence.";

function judge(data: Checked): Omit<Screening, "survivors"> {
  const { finding, summaries, label } = data;
  if (finding) {
    const advice = finding.kind === "binary" ? "`compare` is exact for 0/1 outputs. " : "";
    return {
      guarantee: "heuristic",
      warnings: [
        `${describeFinding(finding, label)}. ${CONSEQUENCE} ${advice}${adviceFor(finding.kind).replace("Use", "To go on measuring, run a selection with")}`,
      ],
    };
  }
  const warning = constantWarning(data);
  return {
    guarantee: summaries.some(({ variance }) => variance > 0) ? "proven" : "heuristic",
    warnings: warning ? [warning] : [],
  };
}

/** Paired samples only need their differences to be normal. */
function judgePaired(
  { samples = [], label }: Checked,
  leader: number,
  sawConstant: boolean,
): Omit<Screening, "survivors"> {
  const base = samples[leader];
  const differences = samples.map((sample) =>
    Float64Array.from({ length: Math.min(sample.length, base.length) }, (_, r) => sample[r] - base[r]),
  );
  const { finding, sums } = examineSamples(differences, "normal");
  if (finding && finding.kind !== "binary") {
    const seen = describeFinding(finding, (index) => `${label(index)}, less the leader's,`);
    return {
      guarantee: "heuristic",
      warnings: [
        `${seen}. ${CONSEQUENCE} ${adviceFor(finding.kind).replace("Use", "To go on measuring, run a selection with")}`,
      ],
    };
  }
  return {
    guarantee: sums.squares.some((squares) => squares > 0) ? "proven" : "heuristic",
    warnings: sawConstant ? [CONSTANT_DIFFERENCE] : [],
  };
}

function screenChecked(data: Checked): Screening {
  const { k, samples, summaries, sign, confidence, paired } = data;
  if (k === 1) return { survivors: [0], guarantee: "proven", warnings: [] };
  if (samples && !paired) return { survivors: computeSubset(samples, confidence, sign), ...judge(data) };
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
  if (binary) return { survivors, guarantee: "proven", warnings: [] };
  return { survivors, ...(paired ? judgePaired(data, found.leader, found.sawConstantDifference) : judge(data)) };
}

/** `screen`, for alternatives whose names the messages should use. */
export function screenAmong(options: ScreenOptions, names: readonly string[]): Screening {
  const data = checkData(fieldsOf(options, "screen", ANALYSIS_OPTIONS), names);
  const screening = screenChecked(data);
  const dependence = orderWarning(data);
  if (!dependence) return screening;
  return { ...screening, guarantee: "heuristic", warnings: [...screening.warnings, dependence] };
}

/** From data in hand: a subset that holds the best with the given confidence, for normal outputs. */
export function screen(options: ScreenOptions): Screening {
  return screenAmong(options, []);
}
