// A gate's verdict, in one sentence. It takes the place of the verdict of a selection or of a comparison.
import type { Comparison, ComparisonDetails } from "../../analysis/types.js";
import { withholdsVerdict } from "../../options/gate.js";
import type { Outcome } from "../../options/types.js";
import { givenGap, type Labels, type Measure, measureFrom } from "../measure.js";
import type { ResultModel } from "../model.js";
import { measureOf } from "../ranking.js";
import type { Standing } from "../standing.js";
import type { Reportable } from "../types.js";
import { withProvenConfidence, withUnprovenConfidence } from "../words.js";

type Gated = (Outcome | (Comparison & ComparisonDetails)) & { gateIndex: number };

const KINDS = { pass: "passes", fail: "fails", undecided: "undecided" } as const;

function isGated(result: Reportable): result is Gated {
  return "gateIndex" in result && result.gateIndex !== undefined;
}

const withinOf = (result: Gated): unknown => ("leader" in result ? result.within : result.withinAsked);

function levelOf({ confidence, guarantee, warnings }: Gated): string {
  if (guarantee !== "proven") return withUnprovenConfidence(confidence, warnings.length > 0);
  return withProvenConfidence(confidence, warnings.length > 0);
}

function sentenceOf(result: Gated, names: readonly string[], measure: Measure): string {
  const { gate, gateIndex, diagnostics = [] } = result;
  const name = names[gateIndex];
  const others = names.length === 2 ? names[1 - gateIndex] : "the best of the others";
  const within = withinOf(result);
  const margin = typeof within !== "number" ? within : "seconds" in result ? `${within} s` : givenGap(measure, within);
  const allowed = Number.parseFloat(String(within)) > 0 ? `at most ${margin} worse than` : "no worse than";
  if (gate === "pass") return `Pass: ${name} is ${allowed} ${others}, ${levelOf(result)}.`;
  if (gate === "fail")
    return `Fail: ${name} is worse than ${"leader" in result ? others : names[result.bestIndex]}, ${levelOf(result)}.`;
  if (diagnostics.some(({ code }) => code === "ended-in-error"))
    return `Undecided: the run ended in an error, so ${name} has neither passed nor failed.`;
  if (diagnostics.some(withholdsVerdict))
    return `Undecided: these observations may not be a fair test of ${name} (see the warning).`;
  const remedy = "seconds" in result ? " A longer --time-limit, or a wider margin, would tell." : "";
  return `Undecided: there are too few observations to say whether ${name} is ${allowed} ${others}.${remedy}`;
}

/** The observed gap to the one that it lost to, or else to the one that looks the best of the others. */
function measuredOf(result: Gated, names: readonly string[], measure: Measure): string[] {
  const { gateIndex } = result;
  const [rows, behind, first] =
    "leader" in result
      ? [result.alternatives, result.gaps, result.leader]
      : [result.estimates, result.estimates.map(({ behindBy = NaN }) => behindBy), result.bestIndex];
  const others = [...rows.keys()].filter((i) => i !== gateIndex);
  const rival = first === gateIndex ? others.reduce((a, b) => (behind[b] < behind[a] ? b : a)) : first;
  const gap = behind[gateIndex] - behind[rival];
  if (Number.isNaN(gap)) return [];
  const { mean } = rows[rival];
  const isShare = (typeof withinOf(result) === "string" || "seconds" in result) && mean > 0;
  const rounded = Number(Math.abs(isShare ? (100 * gap) / mean : gap).toPrecision(2));
  const size = isShare ? `${rounded}%` : givenGap(measure, rounded);
  const how = gap === 0 ? "level with" : `${size} ${gap > 0 ? "worse" : "better"} than`;
  const total = rows.reduce((sum, { count }) => sum + count, 0);
  return [`It measured ${how} ${names[rival]}. Observations: ${total}.`];
}

/** In a gate nobody is selected: the candidate has its verdict, and the others stand against it. */
export function gateStandings({ gate, gateIndex, bestIndex }: Outcome, standings: Standing[]): Standing[] {
  if (gate === undefined) return standings;
  return standings.map((standing, i): Standing => {
    if (i === gateIndex) return { kind: KINDS[gate] };
    if (i === bestIndex) return { kind: "better" };
    return standing.kind === "survivor" || bestIndex !== gateIndex ? { kind: "not settled" } : standing;
  });
}

/** The model as it is, if the result has no gate. */
export function withGate(
  model: ResultModel,
  result: Reportable,
  names: readonly string[],
  labels: Labels,
): ResultModel {
  if (!isGated(result)) return model;
  const measure = model.ranked ? measureOf(model.ranked.ranking) : measureFrom(labels);
  return {
    ...model,
    verdict: [sentenceOf(result, names, measure), ...measuredOf(result, names, measure)],
    choice: undefined,
    fields: { ...Object(model.fields), gateName: names[result.gateIndex] },
  };
}
