// The flags of a procedure. Each is the library's option of the same name.
import { type Command, Option } from "commander";
import { type Constraint, type Goal, listProcedures, type ProcedureOptions } from "../../index.js";
import { badUsage } from "../errors.js";
import { constraintFlag } from "./constraint.js";
import { type Delta, toBoolean, toDelta, toNumber, toOneOrEach, toRange } from "./parsers.js";
import { FLAGS, goalFlag } from "./shared.js";
import { valuesOf } from "./values.js";

export type RuleFlags = Omit<ProcedureOptions, "delta" | "procedure" | "knownVariances"> & { delta?: Delta };
export type ProcedureFlags = RuleFlags &
  Pick<ProcedureOptions, "procedure" | "knownVariances"> & { goal: Goal; constraint?: Constraint[] };

/** Those that take one value even in a grid. A row here reaches `run`, `next` and `evaluate`. */
const ruleFlags = (): Option[] => [
  new Option(
    "--delta <number>",
    "the smallest difference worth detecting; for betting, also a share such as 2%",
  ).argParser(toDelta),
  new Option("--relative-delta <share>", "betting: --delta as a share of the mean, such as 0.02").argParser(toNumber),
  new Option(
    "--range <lowest,highest>",
    "betting: bounds on every observation, which prove it for any outputs",
  ).argParser(toRange),
  FLAGS.confidence(),
  FLAGS.n0(),
  new Option("--paired [boolean]", "kn, kn++, fan-hong: use variances of differences (the default)").argParser(
    toBoolean,
  ),
  new Option("--no-paired", "use sums of variances"),
  FLAGS.top(),
  new Option("--max-observations <count>", "never exceeded; required without --delta").argParser(toNumber),
];

export function procedureNames(): string[] {
  return listProcedures().map(({ name }) => name);
}

export function addRuleFlags(command: Command): void {
  for (const option of ruleFlags()) command.addOption(option);
}

export function addProcedureFlags(command: Command): void {
  command
    .optionsGroup("Procedure:")
    .addOption(goalFlag().makeOptionMandatory())
    .option(
      "--procedure <name>",
      `betting suits most problems; the others are ${procedureNames().slice(1).join(", ")} (default: betting with --range or a relative delta, else kn with --delta, else fan-hong)`,
    );
  addRuleFlags(command);
  command
    .option("--known-variances <list>", "one for all, or one each, with commas", toOneOrEach)
    .addOption(constraintFlag());
}

export function deltaOptionsOf({ delta, relativeDelta }: RuleFlags): Pick<ProcedureOptions, "delta" | "relativeDelta"> {
  if (typeof delta !== "object") return { delta, relativeDelta };
  if (relativeDelta !== undefined) throw badUsage("Give `delta` or `relativeDelta`, not both.");
  return { delta: undefined, relativeDelta: delta.share };
}

export function ruleOptionsOf(flags: RuleFlags): Omit<ProcedureOptions, "procedure" | "knownVariances"> {
  return { ...valuesOf(ruleFlags(), flags), ...deltaOptionsOf(flags) };
}

export function procedureOptionsOf(
  flags: ProcedureFlags,
): ProcedureOptions & { goal: Goal; constraints?: Constraint[] } {
  const { procedure, knownVariances, goal, constraint: constraints } = flags;
  return { ...ruleOptionsOf(flags), procedure, knownVariances, goal, constraints };
}
