// What an outcome claims, in words.
import { significant } from "../../diagnostics.js";
import { limitOf } from "../../options/constraints.js";
import { PROCEDURES } from "../../options/procedures.js";
import type { Outcome } from "../../options/types.js";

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
  const lead = relativeDelta === undefined ? delta : `${significant(100 * relativeDelta)}%`;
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
      ? `it is within ${significant(tolerance)} of the best`
      : `${claim}${lead === undefined ? "" : `, if the best leads by at least ${lead}`}`;
  return `Confidence: ${confidence} that ${condition} (${procedure}; ${basisOf(outcome)}).`;
}
