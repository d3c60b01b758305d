// The result of `screen`.
import type { Screening, ScreeningDetails } from "../../analysis/types.js";
import { type ResultModel, tableOf } from "../model.js";
import { allOf, capitalised } from "../words.js";
import { aloneVerdict, levelOf } from "./verdicts.js";

export function screeningModel(screening: Screening & ScreeningDetails, names: readonly string[]): ResultModel {
  const { survivors, goal, confidence, estimates: summaries, warnings, guarantee, names: _, ...rest } = screening;
  const kept = new Set(survivors);
  const estimates = summaries.map((summary, i) => ({ name: names[i], ...summary, survives: kept.has(i) }));
  const survivorNames = survivors.map((i) => names[i]);
  const outputs = `${rest.paired ? "paired" : "independent"} ${rest.binary ? "0/1" : "normal"} outputs`;
  const proof = `The confidence is proven for ${outputs}${rest.equalVariances ? " of one variance" : ""}`;
  const stopping = rest.sequential
    ? ", whenever you stop."
    : ", if the sample sizes were fixed beforehand. If they were not, use --sequential.";
  const left =
    survivors.length === names.length ? capitalised(allOf(names.length)) : `${survivors.length} of ${names.length}`;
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
            `${left} could still be the best: ${survivorNames.join(", ")}`,
            survivors.length === names.length
              ? `None can be ruled out ${levelOf(screening)}. To narrow the list, collect more observations.`
              : `The best is ${survivors.length > 1 ? "among them" : "that one"}, ${levelOf(screening)}.`,
          ],
    conditions: guarantee === "proven" && names.length > 1 ? [proof + stopping] : [],
    tables: [table],
    notes: [],
    records: table,
    fields: { survivors, survivorNames, goal, confidence, names, estimates, warnings, guarantee, ...rest },
  };
}
