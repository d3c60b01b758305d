// What the gates of a selection and of `compare` share: the check of the option, and which doubts take a verdict away.
import type { Diagnostic } from "../diagnostics.js";
import { alternativeIndex, type Fields, invalid } from "../validate.js";
import type { GateVerdict } from "./types.js";

/** These say that the observations have an awkward shape. Timings nearly always do, so the verdict stands, as heuristic. */
const OF_SHAPE = [
  ...["binary", "few-values", "skewed", "outliers", "dependent"],
  ...["zero-variance", "unequal-variances", "one-process"],
];

export function gateFrom({ gate, within, items, baseline }: Fields, k: number): number {
  const index = alternativeIndex("gate", gate, k);
  if (k === 1) throw invalid("`gate` needs another alternative to compare with, and there is only one.");
  if ((within ?? items) === undefined)
    throw invalid('`gate` needs `within`: how much worse than the others it may be, such as 0.5 or "2%".');
  if (baseline !== undefined)
    throw invalid("`gate` cannot be honoured together with `baseline`: a gate compares with all the others.");
  return index;
}

/** Whether the observations may be the wrong ones: some were left out, say, or a file was misread. More would not help. */
export function withholdsVerdict({ code, doubt }: Diagnostic): boolean {
  return doubt ? !OF_SHAPE.includes(code) : code === "mixed-simulators";
}

/** Call it whenever a result has gained diagnostics. */
export function withGateChecked<T extends { gate?: GateVerdict; diagnostics: Diagnostic[] }>(result: T): T {
  return result.gate && result.diagnostics.some(withholdsVerdict) ? { ...result, gate: "undecided" } : result;
}
