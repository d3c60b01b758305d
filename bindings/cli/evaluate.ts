import { type Command, Option } from "commander";
import {
  decreasingVariances,
  increasingVariances,
  monotoneMeans,
  slippageMeans,
} from "../evaluation/configurations.js";
import { evaluate } from "../evaluation/evaluate.js";
import { experimentFrom } from "../evaluation/experiment.js";
import type { EvaluateOptions, Evaluation } from "../evaluation/types.js";
import { defaultProcedure, PROCEDURE_NAMES, PROCEDURES } from "../options/procedures.js";
import { DEFAULT_CONFIDENCE } from "../options/spec.js";
import type { Goal, Procedure, ProcedureOptions } from "../options/types.js";
import { looksNumeric } from "../tables/numbers.js";
import { expected, invalid, oneOf, seedFrom } from "../validate.js";
import {
  addOutput,
  addRuleFlags,
  type Delta,
  deltaOptionsOf,
  FLAGS,
  goalFlag,
  toList,
  toNumber,
  toNumbers,
  toOneOrEach,
} from "./flags.js";
import { type Format, print } from "./output.js";
import { type RunnerFlags, working } from "./work.js";

interface Flags extends Omit<ProcedureOptions, "procedure" | "knownVariances">, RunnerFlags, Format {
  procedure?: string[];
  k?: number[];
  means: string[];
  variances?: string[];
  noise?: "normal" | "binary";
  knownVariances?: true | number | number[];
  goal?: Goal;
  replications: number;
  seed?: number;
}

interface Configuration {
  label: { k: number; means: string; variances: string | number };
  means: number[];
  variances?: number | number[];
}

const MEANS = { slippage: slippageMeans, monotone: monotoneMeans };
const VARIANCES = { increasing: increasingVariances, decreasing: decreasingVariances };

function meansOf({ means, k, delta, top, goal }: Flags): [string, number[]][] {
  if (means.every(looksNumeric)) {
    if (k?.some((size) => size !== means.length))
      throw invalid(`\`k\` must be ${means.length}, the number of \`means\`.`);
    return [[means.join(" "), means.map(Number)]];
  }
  const names = means.map((name) => oneOf("means", name, ["slippage", "monotone"]));
  if (!k) throw expected("k", "the numbers of alternatives", k);
  if (delta === undefined) throw expected("delta", "the gap between means", delta);
  const sign = goal === "min" ? -1 : 1;
  return k.flatMap((size) =>
    names.map((name): [string, number[]] => {
      const values = MEANS[name]({ k: size, delta, ...(name === "slippage" && top && { top }) });
      return [name, values.map((mean) => sign * mean)];
    }),
  );
}

function configurationsOf(flags: Flags): Configuration[] {
  const { variances: entries } = flags;
  if (flags.noise === "binary" && !flags.means.every(looksNumeric))
    throw invalid("With `noise` binary, `means` must be the success rates.");
  return meansOf(flags).flatMap(([name, means]): Configuration[] => {
    const k = means.length;
    if (!entries) return [{ label: { k, means: name, variances: "binary" }, means }];
    const isOneEach = flags.means.every(looksNumeric) && entries.length === k && entries.every(looksNumeric);
    if (isOneEach)
      return [
        {
          label: { k, means: name, variances: entries.join(" ") },
          means,
          variances: entries.map(Number),
        },
      ];
    return entries.map((entry): Configuration => {
      const variances = looksNumeric(entry)
        ? Number(entry)
        : VARIANCES[oneOf("variances", entry, ["increasing", "decreasing"])]({ k });
      return {
        label: { k, means: name, variances: typeof variances === "number" ? variances : entry },
        means,
        variances,
      };
    });
  });
}

/** Whether each flag applies to a procedure. */
function appliesTo(
  procedure: Procedure,
  flags: Flags,
): Record<"knownVariances" | "n0" | "paired" | "top" | "confidence" | "range", boolean> {
  const traits = PROCEDURES[procedure];
  const isKnown = traits.variances === "known" || (traits.variances === "either" && flags.knownVariances !== undefined);
  return {
    knownVariances: isKnown,
    n0: !isKnown && !traits.firstStage,
    paired: traits.pairwise === true && !isKnown,
    top: traits.selectsSeveral === true,
    range: traits.bets === true,
    confidence: !traits.spendsBudget,
  };
}

/** A flag goes to the procedures that can honour it. If none can, it goes to all, to be refused. */
function optionsOf(
  procedure: Procedure,
  all: readonly Procedure[],
  flags: Flags,
  { variances }: Configuration,
): ProcedureOptions {
  const applies = appliesTo(procedure, flags);
  const takes = (name: keyof typeof applies): boolean =>
    applies[name] || !all.some((other) => appliesTo(other, flags)[name]);
  const known =
    flags.knownVariances === true || (applies.knownVariances && flags.knownVariances === undefined)
      ? variances
      : flags.knownVariances;
  return {
    procedure,
    delta: flags.delta,
    relativeDelta: flags.relativeDelta,
    range: takes("range") ? flags.range : undefined,
    maxObservations: flags.maxObservations,
    knownVariances: takes("knownVariances") ? known : undefined,
    n0: takes("n0") ? flags.n0 : undefined,
    paired: takes("paired") ? flags.paired : undefined,
    top: takes("top") ? flags.top : undefined,
    confidence: takes("confidence") ? flags.confidence : undefined,
  };
}

async function evaluateGrid(flags: Flags): Promise<void> {
  const { replications, goal, delta } = flags;
  const procedures = (flags.procedure ?? [defaultProcedure({ ...flags })]).map((name) =>
    oneOf("procedure", name, PROCEDURE_NAMES),
  );
  const seed = seedFrom(flags.seed);
  const cells = configurationsOf(flags).flatMap((configuration) =>
    procedures.map((procedure) => {
      const { label, means, variances } = configuration;
      const options = {
        ...optionsOf(procedure, procedures, flags, configuration),
        means,
        variances,
        goal,
        noise: flags.noise,
        replications,
        seed,
      } as EvaluateOptions;
      // A mistake in the last cell should not wait for the others to finish.
      const { spec } = experimentFrom({ ...options });
      return { label: { procedure, ...label, delta, confidence: spec.confidence, n0: spec.n0 }, options };
    }),
  );
  const results = await working(flags, undefined, async ({ runner, signal, progress }) => {
    const done: ((typeof cells)[number]["label"] & Evaluation)[] = [];
    for (const { label, options } of cells) {
      const onProgress = ({ completed }: { completed: number }): void =>
        progress.show(
          () =>
            `${done.length + 1} of ${cells.length}: ${label.procedure}, k = ${label.k}, ${completed} of ${replications}`,
        );
      done.push({ ...label, ...(await evaluate({ ...options, runner, signal, onProgress })) });
    }
    return done;
  });
  const columns = [
    ...([
      "procedure",
      "k",
      "means",
      "variances",
      "pcs",
      "pcsStdError",
      "meanObservations",
      "observationsStdError",
    ] as const),
    ...(flags.csv || results.some(({ truncated }) => truncated > 0) ? (["truncated"] as const) : []),
    ...(flags.csv
      ? (["pgs", "meanOpportunityCost", "delta", "confidence", "n0", "replications", "seed"] as const)
      : []),
  ];
  const rows = results.map((result) =>
    columns.map((name) =>
      !flags.csv && /StdError/.test(name) ? Number(Number(result[name]).toPrecision(2)) : result[name],
    ),
  );
  const below = [
    `Confidence ${flags.confidence ?? DEFAULT_CONFIDENCE}, ${replications} replications each, seed ${seed}.`,
  ];
  print({ json: results, table: { columns, rows }, below }, flags);
}

export function addEvaluate(program: Command): void {
  const command = program
    .command("evaluate")
    .description("measure procedures on simulated systems, over a grid of comma-separated lists")
    .optionsGroup("Grid:")
    .option("--procedure, --procedures <names>", `any of ${PROCEDURE_NAMES.join(", ")} (default: kn)`, toList)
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
    .action((flags: Omit<Flags, "delta"> & { delta?: Delta; procedures?: string[] }) =>
      evaluateGrid({ ...flags, ...deltaOptionsOf(flags), procedure: flags.procedures }),
    );
  addOutput(
    command,
    "select-best evaluate --procedure betting,kn --k 8,64 --means slippage,monotone --variances 100 --delta 1",
  );
}
