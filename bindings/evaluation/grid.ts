// `evaluate` for several procedures on several cases, with one set of options.
import { defaultProcedure, PROCEDURE_NAMES, PROCEDURES } from "../options/procedures.js";
import { PROCEDURE_OPTIONS } from "../options/spec.js";
import type { Procedure } from "../options/types.js";
import { callback, expected, fieldsOf, oneOf, seedFrom } from "../validate.js";
import { BATCH_OPTIONS, evaluate } from "./evaluate.js";
import { experimentFrom } from "./experiment.js";
import type { EvaluateOptions, Evaluation } from "./types.js";

/** The simulated systems of one row of a grid. */
export interface GridCase {
  /** The true mean of each alternative. */
  means: ArrayLike<number>;
  /** The true variances. There are none with `noise` 'binary'. */
  variances?: number | ArrayLike<number> | undefined;
}

/** The options of `evaluateGrid`. */
export interface GridOptions
  extends Omit<EvaluateOptions, "procedure" | "means" | "variances" | "knownVariances" | "onProgress"> {
  /** Default: the one that `evaluate` would use. */
  procedures?: readonly Procedure[] | undefined;
  /** Each procedure is run on each of these. */
  cases: readonly GridCase[];
  /** True tells the procedures each case's true variances. Those that cannot do without are always told. */
  knownVariances?: true | number | ArrayLike<number> | undefined;
  /** Called often, with the cell under way, from 0, and the count of its replications that are done. */
  onProgress?:
    | ((progress: { cell: number; cells: number; procedure: Procedure; k: number; completed: number }) => void)
    | undefined;
}

/** One procedure on one case. */
export interface GridCell {
  /** The procedure that ran. */
  procedure: Procedure;
  /** The place of the case in `cases`. */
  caseIndex: number;
  /** The level that it ran at, if it takes one. */
  confidence: number | undefined;
  /** Its first stage, if it has one. */
  n0: number | undefined;
  /** How it did. */
  evaluation: Evaluation;
}

const OPTIONS = ["procedures", "cases", "noise", "goal", "replications"];

/** Of the options that only some procedures take, whether this one does. */
function takenBy(procedure: Procedure, { knownVariances }: GridOptions): Record<string, boolean> {
  const traits = PROCEDURES[procedure];
  const isKnown = traits.variances === "known" || (traits.variances === "either" && knownVariances !== undefined);
  return {
    knownVariances: isKnown,
    n0: !isKnown && !traits.firstStage,
    paired: traits.isOpen ?? (traits.pairwise === true && !isKnown),
    ...{ within: traits.isOpen === true, baseline: traits.isOpen === true, delta: !traits.isOpen },
    gate: traits.isOpen === true,
    top: traits.selectsSeveral === true,
    range: traits.bets === true,
    confidence: !traits.spendsBudget,
  };
}

/** An option goes to the procedures that can honour it. If none can, it goes to all, to be refused. */
function optionsOf(
  procedure: Procedure,
  all: readonly Procedure[],
  grid: GridOptions,
  truth: GridCase,
): EvaluateOptions {
  const { procedures, cases, onProgress, knownVariances, ...shared } = grid;
  const taken = takenBy(procedure, grid);
  const isTold = knownVariances === true || (taken.knownVariances && knownVariances === undefined);
  const forOthers = Object.keys(taken).filter(
    (name) => !taken[name] && all.some((other) => takenBy(other, grid)[name]),
  );
  return {
    ...{ ...shared, ...truth, procedure },
    knownVariances: isTold ? truth.variances : knownVariances,
    ...Object.fromEntries(forOthers.map((name) => [name, undefined])),
  } as EvaluateOptions;
}

function listFrom<T>(name: string, what: string, value: readonly T[]): readonly T[] {
  if (Array.isArray(value) && value.length > 0) return value;
  throw expected(name, `an array of ${what}`, value);
}

/** Evaluates each procedure on each case, with one seed. The cells are in the order of the cases. */
export async function evaluateGrid(options: GridOptions): Promise<GridCell[]> {
  const ofProcedures = PROCEDURE_OPTIONS.filter((name) => name !== "procedure");
  const fields = fieldsOf(options, "evaluateGrid", [...OPTIONS, ...ofProcedures, ...BATCH_OPTIONS]);
  const procedures = listFrom("procedures", "names", options.procedures ?? [defaultProcedure(fields)]).map((name) =>
    oneOf("procedure", name, PROCEDURE_NAMES),
  );
  const onProgress = callback("onProgress", options.onProgress);
  const seeded = { ...options, seed: seedFrom(options.seed) };
  const planned = listFrom("cases", "objects with means and variances", options.cases).flatMap((truth, caseIndex) => {
    fieldsOf(truth, `\`cases[${caseIndex}]\``, ["means", "variances"]);
    return procedures.map((procedure) => {
      const own = optionsOf(procedure, procedures, seeded, truth);
      // A mistake in the last cell should not wait for the others to finish.
      return { own, caseIndex, spec: experimentFrom({ ...own }).spec };
    });
  });
  const cells: GridCell[] = [];
  for (const [cell, { own, caseIndex, spec }] of planned.entries()) {
    const { procedure, k, confidence, n0 } = spec;
    const evaluation = await evaluate({
      ...own,
      onProgress: ({ completed }) => onProgress?.({ cell, cells: planned.length, procedure, k, completed }),
    });
    cells.push({ procedure, caseIndex, confidence, n0, evaluation });
  }
  return cells;
}
