import type { Outcome } from "../options/types.js";
import { type Report, readable } from "./output.js";

const BASIS: Readonly<Record<Outcome["guarantee"], string>> = {
  proven: "proven, for normal outputs",
  asymptotic: "asymptotic: it holds in the limit of long runs",
  heuristic: "heuristic: supported by simulation, not proven",
  none: "none",
};

function claimOf({ guarantee, confidence, delta, tolerance, procedure }: Outcome): string {
  if (guarantee === "none") return `No confidence is claimed (${procedure}, stopped at its budget).`;
  const condition =
    tolerance !== undefined
      ? `that it is within ${readable(tolerance)} of the best`
      : `that it is the best${delta === undefined ? "" : `, if the best leads by at least ${delta}`}`;
  return `Confidence: ${confidence} ${condition} (${procedure}; ${BASIS[guarantee]}).`;
}

/** A finished selection. `more` joins its JSON. */
export function outcomeReport(outcome: Outcome, names: readonly string[], more: object): Report {
  const { selected, estimates, survivors, observations, status } = outcome;
  const standing = new Map([
    ...survivors.map((i) => [i, "survivor"] as const),
    ...selected.map((i) => [i, "selected"] as const),
  ]);
  return {
    json: {
      bestName: names[outcome.bestIndex],
      ...more,
      ...outcome,
      names,
      estimates: estimates.map((estimate, i) => ({ name: names[i], ...estimate })),
    },
    above: [
      `${status === "complete" ? "Best" : "Leader"}: ${selected.map((i) => names[i]).join(", ")}`,
      claimOf(outcome),
      `Observations: ${observations}`,
    ],
    table: {
      columns: ["alternative", "count", "mean", "variance", "standing", "eliminated at"],
      rows: estimates.map(({ count, mean, variance, eliminatedAt }, i) => [
        names[i],
        count,
        count > 0 ? mean : undefined,
        count > 1 ? variance : undefined,
        standing.get(i) ?? "eliminated",
        eliminatedAt,
      ]),
    },
    warnings: outcome.warnings,
  };
}
