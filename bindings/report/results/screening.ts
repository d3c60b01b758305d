// The result of `screen`.
import type { Screening, ScreeningDetails } from "../../analysis/types.js";
import { type ResultModel, tableOf } from "../model.js";
import { aloneVerdict } from "./verdicts.js";

export function screeningModel(screening: Screening & ScreeningDetails, names: readonly string[]): ResultModel {
  const { survivors, goal, confidence, estimates: summaries, warnings, guarantee, names: _, ...rest } = screening;
  const kept = new Set(survivors);
  const estimates = summaries.map((summary, i) => ({ name: names[i], ...summary, survives: kept.has(i) }));
  const survivorNames = survivors.map((i) => names[i]);
  const outputs = `${rest.paired ? "paired" : "independent"} ${rest.binary ? "0/1" : "normal"} outputs`;
  const proof = `proven, for ${outputs}${rest.equalVariances ? " of one variance" : ""}${rest.sequential ? ", whenever you stop" : ""}`;
  const basis =
    guarantee === "proven"
      ? `${proof}${warnings.length > 0 ? "; but see the warning" : ""}`
      : "heuristic: see the warning";
  const table = tableOf(estimates, [
    { heading: "alternative", cell: ({ name }) => name },
    { heading: "count", cell: ({ count }) => count },
    { heading: "mean", cell: ({ mean }) => mean },
    { heading: "variance", cell: ({ variance }) => variance },
    { heading: "could be best", cell: ({ survives }) => survives },
  ]);
  return {
    verdict:
      names.length === 1
        ? [aloneVerdict(names[0])]
        : [
            `${survivors.length} of ${names.length} could still be the best: ${survivorNames.join(", ")}`,
            `Confidence: ${confidence} that the best is among them (${basis}).`,
          ],
    tables: [table],
    notes: [],
    records: table,
    fields: { survivors, survivorNames, goal, confidence, names, estimates, warnings, guarantee, ...rest },
  };
}
