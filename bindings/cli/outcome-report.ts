import { limitOf } from "../options/constraints.js";
import { PROCEDURES } from "../options/procedures.js";
import type { Outcome } from "../options/types.js";
import { footnotesOf, rankingOf, sheetOf } from "../report/ranking.js";
import { type Report, readable } from "./output.js";

/** A selection among many may ask for less confidence than an interval can usefully have. */
const LEAST_LEVEL = 0.8;

/** Pairing takes time in k². */
const MOST_WITH_PAIRED_GAPS = 1000;

function basisOf({ guarantee, procedure, warnings, constraints, relativeDelta }: Outcome): string {
  const { bets, guarantee: usual } = PROCEDURES[procedure];
  if (guarantee === "asymptotic") return "asymptotic: it holds in the limit of long runs";
  if (guarantee === "proven" && constraints) return "proven, for metrics that are normal, 0/1 or within a range";
  if (guarantee === "proven")
    return `proven, for ${bets ? `outputs that are normal, 0/1, within --range, or independent and alike but for their ${relativeDelta === undefined ? "mean" : "scale"}` : "normal outputs"}`;
  return usual !== "heuristic" && warnings.length > 0
    ? "heuristic: not proven, see the warning"
    : "heuristic: supported by simulation, not proven";
}

export function claimOf(outcome: Outcome): string {
  const { guarantee, confidence, delta, relativeDelta, tolerance, procedure, status, survivors } = outcome;
  if (guarantee === "none")
    return `No confidence is claimed (${procedure}, stopped ${status === "budget" ? "at its budget" : "early"}).`;
  const lead = relativeDelta === undefined ? delta : `${readable(100 * relativeDelta)}%`;
  const limits = outcome.constraints
    ?.map((constraint) => `${limitOf(constraint)} ± ${constraint.tolerance}`)
    .join(", ");
  if (limits && survivors.length === 0)
    return `Confidence: ${confidence} that none meets ${limits} by more than the tolerance (${procedure}; ${basisOf(outcome)}).`;
  const best = limits ? `the best that meets ${limits}` : "the best";
  const claim =
    status === "complete" ? `it is ${best}` : `${best} is among the ${survivors.length} still in the running`;
  const condition =
    tolerance !== undefined
      ? `it is within ${readable(tolerance)} of the best`
      : `${claim}${lead === undefined ? "" : `, if the best leads by at least ${lead}`}`;
  return `Confidence: ${confidence} that ${condition} (${procedure}; ${basisOf(outcome)}).`;
}

export function standingsOf({ estimates, survivors, selected, status, constraints }: Outcome): string[] {
  const standings = estimates.map(({ dropped, violated }): string => {
    if (dropped || !constraints) return dropped ? "dropped" : "eliminated";
    return violated === undefined ? "beaten" : `fails ${limitOf(constraints[violated])}`;
  });
  for (const i of survivors) standings[i] = "survivor";
  for (const i of selected) standings[i] = status === "complete" ? "selected" : "leader";
  return standings;
}

/** What the intervals and the report need beside an outcome. */
export interface Evidence {
  /** The observations that the procedure took, if they are at hand. */
  samples?: number[][];
  /** Whether entry r of every sample shares its noise, by design. */
  paired?: boolean;
  isTime?: boolean;
}

/** A selection's result or standings. `more` joins its JSON. */
export function outcomeReport(outcome: Outcome, names: readonly string[], more: object, evidence: Evidence): Report {
  const { selected, estimates, observations, status, bestIndex, goal } = outcome;
  const { diagnostics, ...released } = outcome;
  const { isTime } = evidence;
  const standings = standingsOf(outcome);
  // Summaries allow for alternatives that have too few observations for a variance.
  const samples = evidence.samples?.every((sample) => sample.length > 1) ? evidence.samples : undefined;
  const paired = Boolean(evidence.paired && samples && samples.length <= MOST_WITH_PAIRED_GAPS);
  const summaries = estimates.map(({ count, mean, variance }) => ({ count, mean: mean || 0, variance: variance || 0 }));
  const confidence = Math.max(outcome.confidence, LEAST_LEVEL);
  const ranking = {
    ...rankingOf({ ...(samples ? { samples } : { summaries }), goal, confidence, paired, sequential: true }, names, {
      leader: bestIndex,
      standings,
    }),
    isTime,
  };
  if (ranking.isDoubted)
    ranking.method += ` They may be too narrow. ${ranking.comparison.warnings[0].replace(/\. .*/s, ".")}`;

  const metrics = [...new Set(estimates.flatMap((estimate) => Object.keys(estimate.metrics ?? {})))];
  const hasFailures = estimates.some(({ failures }) => failures !== undefined);
  const hasRetries = estimates.some(({ retried }) => retried !== undefined);
  const extra = [...(hasFailures ? ["failures"] : []), ...metrics, ...(hasRetries ? ["retried"] : [])];
  const extraOf = (i: number): (number | undefined)[] => [
    ...(hasFailures ? [estimates[i].failures] : []),
    ...metrics.map((name) => estimates[i].metrics?.[name]),
    ...(hasRetries ? [estimates[i].retried] : []),
  ];
  const sheet = sheetOf(ranking, { columns: extra, cells: (i) => extraOf(i).map(readable) });
  const above = [
    selected.length === 0
      ? `None is feasible. Nearest: ${names[bestIndex]}`
      : `${status === "complete" ? "Best" : "Leader"}: ${observations > 0 || names.length === 1 ? selected.map((i) => names[i]).join(", ") : "none yet"}`,
    claimOf(outcome),
    `Observations: ${observations}${outcome.unusedObservations ? `, and ${outcome.unusedObservations} made ahead that were not needed` : ""}`,
  ];
  return {
    json: {
      bestName: selected.length > 0 ? names[bestIndex] : undefined,
      ...more,
      ...released,
      names,
      estimates: estimates.map((estimate, i) => ({ name: names[i], ...estimate })),
      diagnostics,
    },
    above,
    table: sheet,
    below: footnotesOf(ranking),
    csv: {
      columns: ["alternative", "count", "mean", "variance", "standing", "eliminated at", ...extra],
      rows: estimates.map(({ count, mean, variance, eliminatedAt }, i) => [
        ...[names[i], count, count > 0 ? mean : undefined, count > 1 ? variance : undefined],
        // The CSV has always called the leader at a budget "selected".
        ...[standings[i] === "leader" && status === "budget" ? "selected" : standings[i], eliminatedAt, ...extraOf(i)],
      ]),
    },
    warnings: outcome.warnings,
    page: {
      ...{ verdict: above, ranking, sheet, warnings: outcome.warnings, record: {} },
      course: evidence.samples ?? "Its observations are not at hand, since it was resumed or was very long.",
    },
  };
}
