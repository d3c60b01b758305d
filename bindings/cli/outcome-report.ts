import { PROCEDURES } from "../options/procedures.js";
import type { Outcome } from "../options/types.js";
import { type Report, readable, type Table } from "./output.js";

function basisOf({ guarantee, procedure, warnings }: Outcome): string {
  const { anyShape, guarantee: usual } = PROCEDURES[procedure];
  if (guarantee === "asymptotic") return "asymptotic: it holds in the limit of long runs";
  if (guarantee === "proven")
    return `proven, for ${anyShape ? "outputs that are normal, 0/1, within --range, or independent and of one shape" : "normal outputs"}`;
  return usual !== "heuristic" && warnings.length > 0
    ? "heuristic: not proven, see the warning"
    : "heuristic: supported by simulation, not proven";
}

export function claimOf(outcome: Outcome): string {
  const { guarantee, confidence, delta, relativeDelta, tolerance, procedure, status, survivors } = outcome;
  if (guarantee === "none")
    return `No confidence is claimed (${procedure}, stopped ${status === "budget" ? "at its budget" : "early"}).`;
  const lead = relativeDelta === undefined ? delta : `${readable(100 * relativeDelta)}%`;
  const claim =
    status === "complete" ? "it is the best" : `the best is among the ${survivors.length} still in the running`;
  const condition =
    tolerance !== undefined
      ? `it is within ${readable(tolerance)} of the best`
      : `${claim}${lead === undefined ? "" : `, if the best leads by at least ${lead}`}`;
  return `Confidence: ${confidence} that ${condition} (${procedure}; ${basisOf(outcome)}).`;
}

export function standingsOf({ estimates, survivors, selected, status }: Outcome): string[] {
  const standings = estimates.map(({ dropped }): string => (dropped ? "dropped" : "eliminated"));
  for (const i of survivors) standings[i] = "survivor";
  for (const i of selected) standings[i] = status === "complete" ? "selected" : "leader";
  return standings;
}

/** A selection's result or standings. `more` joins its JSON. */
export function outcomeReport(outcome: Outcome, names: readonly string[], more: object): Report {
  const { selected, estimates, observations, status } = outcome;
  const metrics = [...new Set(estimates.flatMap((estimate) => Object.keys(estimate.metrics ?? {})))];
  const hasFailures = estimates.some(({ failures }) => failures !== undefined);
  const tableOf = (standings: readonly string[]): Table => ({
    columns: [
      "alternative",
      "count",
      "mean",
      "variance",
      "standing",
      "eliminated at",
      ...(hasFailures ? ["failures"] : []),
      ...metrics,
    ],
    rows: estimates.map(({ count, mean, variance, eliminatedAt, failures, metrics: means }, i) => [
      ...[names[i], count, count > 0 ? mean : undefined, count > 1 ? variance : undefined, standings[i], eliminatedAt],
      ...(hasFailures ? [failures] : []),
      ...metrics.map((name) => means?.[name]),
    ]),
  });
  const standings = standingsOf(outcome);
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
    table: tableOf(standings),
    // The CSV has always called the leader at a budget "selected".
    csv: tableOf(standings.map((standing) => (standing === "leader" && status === "budget" ? "selected" : standing))),
    warnings: outcome.warnings,
  };
}
