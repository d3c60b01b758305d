import type { Command } from "commander";
import { DEFAULT_CONFIDENCE, defaultN0 } from "../options/spec.js";
import { twoStageExpectedObservations } from "../planning/asymptotics.js";
import {
  bechhoferConstant,
  dudewiczDalalConstant,
  probabilityOfCorrectSelection,
  rinottBoundConstant,
  rinottConstant,
  sampleSize,
} from "../planning/constants.js";
import { invalid } from "../validate.js";
import { addOutput, FLAGS, toNumber } from "./flags.js";
import { type Format, print, readable } from "./output.js";
import { LARGEST_K, sequentialCosts } from "./sequential-costs.js";

interface Flags extends Format {
  k: number;
  confidence?: number;
  n0?: number;
  top?: number;
  delta?: number;
  variance?: number;
  n?: number;
}

const TWO_STAGE = [
  ["dudewicz-dalal", "dudewiczDalalConstant", dudewiczDalalConstant],
  ["rinott", "rinottConstant", rinottConstant],
  ["rinott-bound", "rinottBoundConstant", rinottBoundConstant],
] as const;

async function plan(flags: Flags): Promise<void> {
  const { k, confidence = DEFAULT_CONFIDENCE, n0 = defaultN0(k), top = 1, delta, variance, n } = flags;
  const scale = delta !== undefined && variance !== undefined ? { delta, variance } : undefined;
  if (!scale && (delta ?? variance ?? n) !== undefined)
    throw invalid(
      "Sample sizes need both `delta` and `variance`. For pass/fail outputs, 0.25 is the most that it can be.",
    );
  const h = bechhoferConstant({ k, confidence, top });
  const size = scale && sampleSize({ k, confidence, top, ...scale });
  const pcs = scale && n !== undefined ? probabilityOfCorrectSelection({ k, n, top, ...scale }) : undefined;
  const twoStage = (top === 1 ? TWO_STAGE : []).map(([procedure, key, constant]) => ({
    procedure,
    key,
    h: constant({ k, confidence, n0 }),
    total:
      scale &&
      twoStageExpectedObservations({ procedure, k, confidence, n0, delta: scale.delta, variances: scale.variance }),
  }));
  const rows = [{ procedure: "bechhofer", key: "bechhoferConstant", h, total: size && k * size }, ...twoStage];
  const costs =
    scale && top === 1 && k <= LARGEST_K ? await sequentialCosts({ k, confidence, n0: flags.n0, ...scale }) : [];
  print(
    {
      json: {
        ...{ k, confidence, n0, top, ...scale },
        ...Object.fromEntries(rows.map((row) => [row.key, row.h])),
        sampleSize: size,
        expectedObservations: scale && Object.fromEntries(rows.map((row) => [row.procedure, row.total])),
        ...(pcs !== undefined && { n, probabilityOfCorrectSelection: pcs }),
        ...(costs.length > 0 && {
          sequentialObservations: Object.fromEntries(costs.map(({ procedure, ...cost }) => [procedure, cost])),
        }),
      },
      above: [`k = ${k}, confidence ${confidence}, n0 = ${n0}${top > 1 ? `, top ${top}` : ""}`],
      table: {
        columns: ["procedure", "constant h", ...(scale ? ["observations each", "in all"] : [])],
        rows: rows.map((row) => [row.procedure, row.h, ...(row.total ? [row.total / k, Math.round(row.total)] : [])]),
      },
      below: [
        ...costs.map(
          ({ procedure, typical, worst, cutOff }) =>
            `${procedure} typically takes ${typical} observations in all, and ${worst} in the worst case, when all are tied.${cutOff ? " It takes more than that: some simulated runs were too long to finish. A larger --n0 shortens them." : ""}`,
        ),
        ...(costs.length > 0
          ? [
              "Those are simulated means, not ceilings. Typically means that the best leads all others by delta; wider gaps cost less.",
            ]
          : []),
        scale
          ? "bechhofer needs the variance known; the others' sizes are expected values. For other cases, see `select-best evaluate`."
          : "Add --delta and --variance for sample sizes.",
        ...(pcs === undefined
          ? []
          : [`With ${n} observations each, the probability of correct selection is ${readable(pcs)}.`]),
      ],
    },
    flags,
  );
}

export function addPlan(program: Command): void {
  const command = program
    .command("plan")
    .description("print constants and sample sizes, before any measurement")
    .requiredOption("--k <count>", "the number of alternatives", toNumber)
    .addOption(FLAGS.confidence())
    .addOption(FLAGS.n0())
    .addOption(FLAGS.top())
    .addOption(FLAGS.delta())
    .option("--variance <number>", "the variance of one observation", toNumber)
    .option("--n <count>", "also print the probability that this many observations each would achieve", toNumber)
    .action(plan);
  addOutput(command, "select-best plan --k 10 --confidence 0.95 --delta 1 --variance 25");
}
