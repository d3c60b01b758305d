import { type Command, Option } from "commander";
import { evaluateGrid, type Procedure } from "../../index.js";
import { type RunnerOptions, withRunner } from "../../node/index.js";
import { type CaseFlags, configurationsOf } from "../flags/cases.js";
import { addOutput, type OutputFlags } from "../flags/output.js";
import { toList, toNumber, toNumbers, toOneOrEach } from "../flags/parsers.js";
import { addRuleFlags, deltaOptionsOf, procedureNames, type RuleFlags, ruleOptionsOf } from "../flags/procedure.js";
import { DEFAULT_CONFIDENCE, FLAGS, goalFlag } from "../flags/shared.js";
import { publishTable } from "../publish.js";
import type { Terminal } from "../terminal.js";

type Flags = RuleFlags &
  Omit<CaseFlags, "delta"> &
  RunnerOptions &
  OutputFlags & {
    procedures?: Procedure[];
    knownVariances?: true | number | number[];
    replications: number;
    seed?: number;
  };

const COLUMNS = [
  "procedure",
  "k",
  "means",
  "variances",
  "pcs",
  "pcsStdError",
  "meanObservations",
  "observationsStdError",
] as const;
const CSV_COLUMNS = [
  ...COLUMNS,
  "truncated",
  "pgs",
  "meanOpportunityCost",
  "delta",
  "confidence",
  "n0",
  "replications",
  "seed",
] as const;

const twoDigits = (x: number): number => Number(x.toPrecision(2));

async function printGrid(terminal: Terminal, flags: Flags): Promise<void> {
  const { procedures, knownVariances, noise, goal, replications, seed, threads, redis, queue } = flags;
  const gap = deltaOptionsOf(flags).delta ?? (typeof flags.within === "number" ? flags.within : undefined);
  const configurations = configurationsOf({ ...flags, delta: gap });
  const rule = ruleOptionsOf(flags, () => configurations[0].means.map((_, i) => String(i + 1)));
  const signal = terminal.io.claimInterrupt();
  const cells = await withRunner({ threads, redis, queue }, (runner) =>
    evaluateGrid({
      ...{ ...rule, procedures, knownVariances, noise, goal, replications, seed, runner, signal },
      cases: configurations.map(({ means, variances }) => ({ means, variances })),
      onProgress: ({ cell, cells: all, procedure, k, completed }) =>
        terminal.showProgress(() => `${cell + 1} of ${all}: ${procedure}, k = ${k}, ${completed} of ${replications}`),
    }),
  );
  const data = cells.map(({ procedure, caseIndex, confidence, n0, evaluation }) => ({
    ...{ procedure, ...configurations[caseIndex].label, delta: rule.delta, within: rule.within, confidence, n0 },
    ...evaluation,
  }));
  const rounded = data.map((row) => ({
    ...row,
    pcsStdError: twoDigits(row.pcsStdError),
    observationsStdError: twoDigits(row.observationsStdError),
  }));
  const shown = data.some(({ truncated }) => truncated > 0) ? ([...COLUMNS, "truncated"] as const) : COLUMNS;
  const ofWithin = rule.within === undefined ? [] : (["trueClaims", "mostObservations"] as const);
  const ofGate = rule.gate === undefined ? [] : (["pass", "fail", "undecided"] as const);
  const columns = [...(flags.csv ? CSV_COLUMNS : shown), ...ofWithin, ...ofGate];
  const rows = (flags.csv ? data : rounded).map((row) => columns.map((name) => ({ ...row, ...row.gate })[name]));
  const below = [
    `Confidence ${flags.confidence ?? DEFAULT_CONFIDENCE}, ${replications} replications each, seed ${data[0].seed}.`,
  ];
  publishTable(terminal, { data, columns, rows, below }, flags);
}

export function define(command: Command, terminal: Terminal): void {
  command
    .description("measure procedures on simulated systems, over a grid of comma-separated lists")
    .optionsGroup("Grid:")
    .option(
      "--procedure, --procedures <names>",
      `any of ${procedureNames().join(", ")} (default: duel with --within, else kn)`,
      toList,
    )
    .option("--k <counts>", "numbers of alternatives", toNumbers)
    .option("--means <list>", "slippage and/or monotone, or one number for each alternative", toList, ["slippage"])
    .option(
      "--variances <list>",
      "common variances, increasing, decreasing; or one for each of numeric --means",
      toList,
    )
    .addOption(
      new Option("--noise <kind>", "binary: 0/1 outputs, with --means as rates (default: normal)").choices([
        "normal",
        "binary",
      ]),
    )
    .optionsGroup("Procedure:");
  addRuleFlags(command);
  command
    .option(
      "--known-variances [list]",
      "tell kn, biz and fan-hong the true variances, or these; dk1 and bechhofer always are",
      toOneOrEach,
    )
    .addOption(goalFlag("how to read numeric --means (default: max)"))
    .optionsGroup("Batch:")
    .option("--replications <count>", "for each cell", toNumber, 10_000)
    .addOption(FLAGS.seed())
    .addOption(FLAGS.threads("spread replications over this many threads"))
    .addOption(FLAGS.redis())
    .addOption(FLAGS.queue())
    .action((flags: Flags) => printGrid(terminal, flags));
  addOutput(
    command,
    "select-best evaluate --procedure betting,kn --k 8,64 --means slippage,monotone --variances 100 --delta 1",
  );
}
