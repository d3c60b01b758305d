import type { Command } from "commander";
import { type Plan, type PlanOptions, plan } from "../../index.js";
import type { PlainTable } from "../../report/index.js";
import { addOutput, type OutputFlags } from "../flags/output.js";
import { toNumber, toRange } from "../flags/parsers.js";
import { FLAGS } from "../flags/shared.js";
import { publishTable } from "../publish.js";
import type { Terminal } from "../terminal.js";

const CONSTANTS = {
  bechhofer: "bechhoferConstant",
  "dudewicz-dalal": "dudewiczDalalConstant",
  rinott: "rinottConstant",
  "rinott-bound": "rinottBoundConstant",
} as const;

function notesOn({ sequentialObservations, sampleSize }: Plan): string[] {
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
  ];
}

function chanceOf({ n, probabilityOfCorrectSelection: pcs }: Plan): string[] {
  if (pcs === undefined) return [];
  return [`With ${n} observations each, the probability of correct selection is ${Number(pcs.toPrecision(6))}.`];
}

function tableWithin(planned: Plan): PlainTable {
  const { k, within, confidence, top, sequentialObservations = {}, sampleSize = 0 } = planned;
  const costs = Object.entries(sequentialObservations);
  const flagsOf = (rule: string): string => `--within ${within}${rule === "duel" ? "" : " --no-paired"}`;
  return {
    data: planned,
    above: [
      `Observations to name ${top > 1 ? top : "one"} of ${k} within ${within} of the best, with a confidence of ${confidence}:`,
    ],
    columns: ["flags", "typical", "if all are tied"],
    rows: costs.map(([rule, { typical, worst }]) => [flagsOf(rule), typical, worst]),
    below: [
      "These are simulated means, not ceilings. Typical means that the best leads all others by the margin; wider gaps cost less.",
      costs.length > 1
        ? "Both rows are for independent alternatives, which --no-paired needs. Shared seeds or items make the paired rule cheaper."
        : "--no-paired needs independent alternatives. The paired rule is left out, since it takes too long to simulate for so many.",
      `A study of a fixed size would take ${k * sampleSize}, and would need the variance to be known.`,
      ...(costs.some(([, { cutOff }]) => cutOff)
        ? ["Some simulated runs were too long to finish, so a figure is too low."]
        : []),
      ...chanceOf(planned),
    ],
  };
}

function tableWithDelta(planned: Plan): PlainTable {
  const { k, confidence, n0, top, expectedObservations: totals } = planned;
  const rows = Object.entries(CONSTANTS)
    .filter(([, constant]) => planned[constant] !== undefined)
    .map(([procedure, constant]) => [
      ...[procedure, planned[constant]],
      ...(totals ? [totals[procedure] / k, Math.round(totals[procedure])] : []),
    ]);
  const above = [`k = ${k}, confidence ${confidence}, n0 = ${n0}${top > 1 ? `, top ${top}` : ""}`];
  const columns = ["procedure", "constant h", ...(totals ? ["observations each", "in all"] : [])];
  return { data: planned, above, columns, rows, below: [...notesOn(planned), ...chanceOf(planned)] };
}

async function printPlan(terminal: Terminal, flags: PlanOptions & OutputFlags): Promise<void> {
  const { k, confidence, n0, top, within, delta, variance, rate, range, mean, n } = flags;
  const planned = await plan({ k, confidence, n0, top, within, delta, variance, rate, range, mean, n });
  publishTable(terminal, within === undefined ? tableWithDelta(planned) : tableWithin(planned), flags);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("say what a selection will cost, before any measurement")
    .requiredOption("--k <count>", "the number of alternatives", toNumber)
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.n0())
    .addOption(FLAGS.top())
    .addOption(FLAGS.within())
    .addOption(FLAGS.delta())
    .option("--variance <number>", "the variance of one observation", toNumber)
    .option("--rate <share>", "for 0/1 outputs, in place of --variance: about what share are 1", toNumber)
    .option("--range <lowest,highest>", "bounds on every observation", toRange)
    .option("--mean <number>", "about what the best mean is, for a percentage as --within", toNumber)
    .option("--n <count>", "also print the probability that this many observations each would achieve", toNumber)
    .action((flags) => printPlan(terminal, flags));
  addOutput(command, "select-best plan --k 10 --within 1 --variance 25");
}
