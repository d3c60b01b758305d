import { PROCEDURES } from "../options/procedures.js";
import type { Outcome } from "../options/types.js";
import { type Report, readable } from "./output.js";

function basisOf({ guarantee, procedure, warnings }: Outcome): string {
  const { anyShape, guarantee: usual } = PROCEDURES[procedure];
  if (guarantee === "asymptotic") return "asymptotic: it holds in the limit of long runs";
  if (guarantee === "proven")
    return `proven, for ${anyShape ? "outputs that are normal, 0/1, within --range, or independent and of one shape" : "normal outputs"}`;
  return usual !== "heuristic" && warnings.length > 0
    ? "heuristic: not proven, see the warning"
    : "heuristic: supported by simulation, not proven";
}

function claimOf(outcome: Outcome): string {
  const { guarantee, confidence, delta, relativeDelta, tolerance, procedure, status, survivors } = outcome;
  if (guarantee === "none") return `No confidence is claimed (${procedure}, stopped at its budget).`;
  const lead = relativeDelta === undefined ? delta : `${readable(100 * relativeDelta)}%`;
  const claim =
    status === "complete" ? "it is the best" : `the best is among the ${survivors.length} still in the running`;
  const condition =
    tolerance !== undefined
      ? `it is within ${readable(tolerance)} of the best`
      : `${claim}${lead === undefined ? "" : `, if the best leads by at least ${lead}`}`;
  return `Confidence: ${confidence} that ${condition} (${procedure}; ${basisOf(outcome)}).`;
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
