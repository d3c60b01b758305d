import type { Outcome } from "../options/types.js";
import { claimOf, outcomeReport, standingsOf } from "./outcome-report.js";
import type { Report } from "./output.js";
import { duration } from "./progress.js";

/** Below this many seconds, starting a process is much of what is timed. */
const QUICK = 0.005;

export function timingReport(
  outcome: Outcome,
  names: readonly string[],
  seconds: number,
  samples: number[][] | undefined,
): Report {
  const { estimates, survivors, bestIndex, status, observations } = outcome;
  const leader = estimates[bestIndex];
  const standings = standingsOf(outcome);
  const rank = (i: number): number => (i === bestIndex ? -1 : estimates[i].count > 0 ? estimates[i].mean : Infinity);
  const order = names.map((_, i) => i).sort((i, j) => rank(i) - rank(j) || i - j);
  const warnings = outcome.warnings.filter(
    (warning) => !/^The run (is not complete|stopped at its budget)/.test(warning),
  );
  if (leader.count > 0 && leader.mean < QUICK) {
    warnings.push(
      "These times include starting a process, which takes a millisecond or two. So the ratios understate the commands' own.",
    );
  }
  const verdict =
    status === "complete"
      ? `Fastest: ${names[bestIndex]}`
      : `Not decided${status === "budget" ? " within the limit" : ""}. Still in the running: ${order
          .filter((i) => survivors.includes(i))
          .map((i) => names[i])
          .join("; ")}`;
  const { best, seed, ...fields } = outcome as Outcome & { best?: unknown; seed?: number };
  const ratioOf = (i: number): number | undefined =>
    estimates[i].count > 0 ? estimates[i].mean / leader.mean : undefined;
  // Each round times every command under the same load.
  const report = outcomeReport({ ...fields, warnings }, names, { seconds }, { samples, paired: true, isTime: true });
  const above = [verdict, claimOf(outcome), `Runs: ${observations}, in ${duration(Math.max(1, seconds))}`];
  const { columns, rows } = report.table;
  const table = {
    columns: ["command", ...columns.slice(1, 6), "ratio", "runs", ...columns.slice(7)],
    rows: rows.map((row, n) => [...row.slice(0, 6), ratioOf(order[n])?.toFixed(2), ...row.slice(6)]),
  };
  return {
    ...{ json: report.json, above, table, below: report.below },
    page: report.page && { ...report.page, verdict: above, sheet: table },
    csv: {
      columns: ["command", "seconds", "standard deviation", "ratio", "runs", "standing"],
      rows: order.map((i) => {
        const { count, mean, variance } = estimates[i];
        return [
          names[i],
          count > 0 ? mean : undefined,
          count > 1 ? Math.sqrt(variance) : undefined,
          ratioOf(i),
          count,
          standings[i],
        ];
      }),
    },
    warnings,
  };
}
