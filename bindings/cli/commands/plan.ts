import type { Command } from "commander";
import { type Plan, type PlanOptions, plan } from "../../index.js";
import { addOutput, type OutputFlags } from "../flags/output.js";
import { toNumber } from "../flags/parsers.js";
import { FLAGS } from "../flags/shared.js";
import { publishTable } from "../publish.js";
import type { Terminal } from "../terminal.js";

const CONSTANTS = {
  bechhofer: "bechhoferConstant",
  "dudewicz-dalal": "dudewiczDalalConstant",
  rinott: "rinottConstant",
  "rinott-bound": "rinottBoundConstant",
} as const;

function notesOn({ sequentialObservations, sampleSize, n, probabilityOfCorrectSelection: pcs }: Plan): string[] {
  const costs = Object.entries(sequentialObservations ?? {}).map(
    ([procedure, { typical, worst, cutOff }]) =>
      `${procedure} typically takes ${typical} observations in all, and ${worst} in the worst case, when all are tied.${cutOff ? " It takes more than that: some simulated runs were too long to finish. A larger --n0 shortens them." : ""}`,
  );
  return [
    ...costs,
    ...(costs.length > 0
      ? [
          "Those are simulated means, not ceilings. Typically means that the best leads all others by delta; wider gaps cost less.",
        ]
      : []),
    sampleSize === undefined
      ? "Add --delta and --variance for sample sizes."
      : "bechhofer needs the variance known; the others' sizes are expected values. For other cases, see `select-best evaluate`.",
    ...(pcs === undefined
      ? []
      : [`With ${n} observations each, the probability of correct selection is ${Number(pcs.toPrecision(6))}.`]),
  ];
}

async function printPlan(terminal: Terminal, flags: PlanOptions & OutputFlags): Promise<void> {
  const { k, delta, variance, n } = flags;
  const planned = await plan({ k, delta, variance, n, confidence: flags.confidence, n0: flags.n0, top: flags.top });
  const { confidence, n0, top, expectedObservations: totals } = planned;
  const rows = Object.entries(CONSTANTS)
    .filter(([, constant]) => planned[constant] !== undefined)
    .map(([procedure, constant]) => [
      ...[procedure, planned[constant]],
      ...(totals ? [totals[procedure] / k, Math.round(totals[procedure])] : []),
    ]);
  const above = [`k = ${k}, confidence ${confidence}, n0 = ${n0}${top > 1 ? `, top ${top}` : ""}`];
  const columns = ["procedure", "constant h", ...(totals ? ["observations each", "in all"] : [])];
  publishTable(terminal, { data: planned, above, columns, rows, below: notesOn(planned) }, flags);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("print constants and sample sizes, before any measurement")
    .requiredOption("--k <count>", "the number of alternatives", toNumber)
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.n0())
    .addOption(FLAGS.top())
    .addOption(FLAGS.delta())
    .option("--variance <number>", "the variance of one observation", toNumber)
    .option("--n <count>", "also print the probability that this many observations each would achieve", toNumber)
    .action((flags) => printPlan(terminal, flags));
  addOutput(command, "select-best plan --k 10 --confidence 0.95 --delta 1 --variance 25");
}
