// A gate's verdict, in one sentence. It takes the place of the verdict of a selection or of a comparison.
import type { Comparison, ComparisonDetails } from "../../analysis/types.js";
import { withholdsVerdict } from "../../options/gate.js";
import type { Outcome } from "../../options/types.js";
import type { ResultModel } from "../model.js";
import { percent } from "../rounding.js";
import type { Reportable } from "../types.js";

type Gated = (Outcome | (Comparison & ComparisonDetails)) & { gateIndex: number };

function isGated(result: Reportable): result is Gated {
  return "gateIndex" in result && result.gateIndex !== undefined;
}

function levelOf({ confidence, guarantee }: Gated): string {
  const level = percent(confidence);
  return guarantee === "proven"
    ? `with ${level} confidence`
    : `at a nominal ${level} that is in doubt (see the warning)`;
}

function sentenceOf(result: Gated, names: readonly string[]): string {
  const { gate, gateIndex, diagnostics = [] } = result;
  const name = names[gateIndex];
  const others = names.length === 2 ? names[1 - gateIndex] : "the best of the others";
  const within = "leader" in result ? result.within : result.withinAsked;
  const allowed = Number.parseFloat(String(within)) > 0 ? `at most ${within} worse than` : "no worse than";
  if (gate === "pass") return `Pass: ${name} is ${allowed} ${others}, ${levelOf(result)}.`;
  if (gate === "fail")
    return `Fail: ${name} is worse than ${"leader" in result ? others : names[result.bestIndex]}, ${levelOf(result)}.`;
  if (diagnostics.some(({ code }) => code === "ended-in-error"))
    return `Undecided: the run ended in an error, so ${name} has neither passed nor failed.`;
  if (diagnostics.some(withholdsVerdict))
    return `Undecided: these observations may not be a fair test of ${name} (see the warning).`;
  return `Undecided: there are too few observations to say whether ${name} is ${allowed} ${others}.`;
}

/** The model as it is, if the result has no gate. */
export function withGate(model: ResultModel, result: Reportable, names: readonly string[]): ResultModel {
  if (!isGated(result)) return model;
  return {
    ...model,
    verdict: [sentenceOf(result, names)],
    fields: { ...Object(model.fields), gateName: names[result.gateIndex] },
  };
}
