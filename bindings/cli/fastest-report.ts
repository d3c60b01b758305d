import type { Outcome } from "../options/types.js";
import { claimOf, outcomeReport, standingsOf } from "./outcome-report.js";
import type { Report } from "./output.js";
import { duration } from "./progress.js";

/** Below this many seconds, starting a process is much of what is timed. */
const QUICK = 0.005;

export function withUnit(seconds: number): string {
  const [scale, unit] = seconds >= 0.9995 ? [1, "s"] : seconds >= 0.0009995 ? [1e3, "ms"] : [1e6, "µs"];
  const value = seconds * scale;
  return `${value >= 999.5 ? Math.round(value) : value.toPrecision(3)} ${unit}`;
}

export function timingReport(outcome: Outcome, names: readonly string[], seconds: number): Report {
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
  return {
    json: outcomeReport({ ...fields, warnings }, names, { seconds }).json,
    above: [verdict, claimOf(outcome), `Runs: ${observations}, in ${duration(seconds)}`],
    table: {
      columns: ["command", "mean", "std. dev.", "times the fastest", "runs", "standing"],
      rows: order.map((i) => {
        const { count, mean, variance } = estimates[i];
        return [
          names[i],
          count > 0 ? withUnit(mean) : "",
          count > 1 ? withUnit(Math.sqrt(variance)) : "",
          ratioOf(i)?.toFixed(2),
          count,
          standings[i],
        ];
      }),
    },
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
