// The flags of a procedure. Each is the library's option of the same name.
import { type Command, Option } from "commander";
import { type Constraint, type Goal, listProcedures, type ProcedureOptions } from "../../index.js";
import { badUsage } from "../errors.js";
import type { Terminal } from "../terminal.js";
import { indexNamed } from "./analysis.js";
import { type ConstraintFlag, constraintFlag } from "./constraint.js";
import { type GateFlags, gateFlag, gateOf } from "./gate.js";
import { type Delta, toBoolean, toDelta, toNumber, toOneOrEach, toRange } from "./parsers.js";
import { FLAGS, goalFlag } from "./shared.js";
import { valuesOf } from "./values.js";

export type RuleFlags = Omit<ProcedureOptions, "delta" | "procedure" | "knownVariances" | "baseline" | "gate"> &
  GateFlags & {
    delta?: Delta;
    baseline?: string;
  };
export type ProcedureFlags = RuleFlags &
  Pick<ProcedureOptions, "procedure" | "knownVariances"> & { goal: Goal; constraint?: ConstraintFlag[] };

/** Those that take one value even in a grid. A row here reaches `run`, `next` and `evaluate`. */
const ruleFlags = (): Option[] => [
  FLAGS.within(),
  new Option("--baseline <name>", "with --within: what is in use today, which only a truly better one replaces"),
  gateFlag(),
  new Option(
    "--delta <number>",
    "in place of --within: name the best, if it leads by this much; for betting, also a share such as 2%",
  ).argParser(toDelta),
  new Option("--relative-delta <share>", "betting: --delta as a share of the mean, such as 0.02").argParser(toNumber),
  new Option(
    "--range <lowest,highest>",
    "duel, betting: bounds on every observation, which prove it for any outputs",
  ).argParser(toRange),
  FLAGS.confidence(),
  FLAGS.n0(),
  new Option("--paired [boolean]", "duel, kn, kn++, fan-hong: compare in pairs (the default)").argParser(toBoolean),
  new Option("--no-paired", "for independent alternatives; with --within, far cheaper when there are many"),
  FLAGS.top(),
  new Option("--max-observations <count>", "never exceeded; required without --within or --delta").argParser(toNumber),
];

export function procedureNames(): string[] {
  return listProcedures().map(({ name }) => name);
}

export function addRuleFlags(command: Command): void {
  for (const option of ruleFlags()) command.addOption(option);
  // Without it, the nearest flag that is suggested would be its opposite.
  command.addOption(new Option("--unpaired").implies({ paired: false }).hideHelp());
}

export function addProcedureFlags(command: Command): void {
  command
    .optionsGroup("Procedure:")
    .addOption(goalFlag().makeOptionMandatory())
    .option(
      "--procedure <name>",
      `one of ${procedureNames().join(", ")} (default: duel with --within, betting with --range or a relative delta, else kn with --delta, else fan-hong)`,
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

/** `names` are asked for only if there is a baseline or a gate. */
export function ruleOptionsOf(
  flags: RuleFlags,
  names: () => readonly string[],
): Omit<ProcedureOptions, "procedure" | "knownVariances"> {
  const baseline = flags.baseline === undefined ? undefined : indexNamed("`baseline`", flags.baseline, names());
  return { ...valuesOf(ruleFlags(), flags), ...deltaOptionsOf(flags), baseline, gate: gateOf(flags, names) };
}

export function procedureOptionsOf(
  flags: ProcedureFlags,
  names: () => readonly string[],
): ProcedureOptions & { goal: Goal; constraints?: Constraint[] } {
  const { procedure, knownVariances, goal } = flags;
  const constraints = flags.constraint?.map(({ constraint }) => constraint);
  return { ...ruleOptionsOf(flags, names), procedure, knownVariances, goal, constraints };
}

/** `delta` keeps its default procedure, whose promise is weaker than most people take it to be. */
export function suggestWithin(
  terminal: Terminal,
  { procedure, within, items, gate }: ProcedureFlags & { items?: string },
): void {
  if ((procedure ?? within ?? items ?? gate) !== undefined) return;
  terminal.note(
    "Note: `within` suits most problems. Unlike that of `delta`, its promise holds whatever the means are.",
  );
}
