// Turns users' procedure options into a plan, or says what is wrong with them.
import { failure, type SelectBestError } from "../errors.js";
import {
  confidenceFor,
  expected,
  type Fields,
  flag,
  invalid,
  oneOf,
  positive,
  variancesFor,
  wholeNumber,
} from "../validate.js";
import { calculate } from "../wasm/numerics.js";
import type { KernelSettings } from "../wasm/procedure.js";
import { PROCEDURE_NAMES, PROCEDURES, proceduresThat } from "./procedures.js";
import type { Goal, Outcome, Procedure } from "./types.js";

export const PROCEDURE_OPTIONS = [
  "procedure",
  "delta",
  "confidence",
  "n0",
  "knownVariances",
  "paired",
  "top",
  "maxObservations",
] as const;

export const DEFAULT_CONFIDENCE = 0.95;
export const LARGEST_N0 = 1_000_000;
// These keep the engine's memory under its cap of 2 GiB.
const MOST_ALTERNATIVES = 5_000_000;
export const MOST_PAIRED = 8192;
const LARGEST_PAIRED_FIRST_STAGE = 100_000_000;

/** Valid options with their defaults filled in, as plain JSON. Those that do not apply are absent. */
export interface Plan {
  procedure: Procedure;
  k: number;
  delta?: number;
  confidence?: number;
  n0?: number;
  knownVariances?: number | number[];
  paired?: boolean;
  top?: number;
  maxObservations?: number;
}

export function defaultN0(k: number): number {
  return Math.max(20, Math.ceil(2 * Math.log(k)) + 1);
}

export function goalFrom(value: unknown): Goal {
  return oneOf<Goal>("goal", value, ["max", "min"]);
}

export function signOf(goal: Goal): number {
  return goal === "max" ? 1 : -1;
}

export function checkSize(k: number): number {
  if (k <= MOST_ALTERNATIVES) return k;
  throw failure(
    "too-large",
    `There can be at most ${MOST_ALTERNATIVES} alternatives; got ${k}. Select within groups first.`,
  );
}

function cannotHonour(procedure: Procedure, option: string, reason: string): SelectBestError {
  return invalid(`'${procedure}' cannot honour \`${option}\`: ${reason}.`);
}

export function planFrom(options: Fields, k: number): Plan {
  checkSize(k);
  const byDefault = options.delta === undefined ? "fan-hong" : "kn";
  const procedure = oneOf(
    "procedure",
    options.procedure === undefined ? byDefault : options.procedure,
    PROCEDURE_NAMES,
  );
  const plan: Plan = { procedure, k };
  addTarget(plan, options);
  addVariances(plan, options);
  addPairing(plan, options);
  addTop(plan, options);
  addBudget(plan, options);
  return plan;
}

function addTarget(plan: Plan, { delta, confidence }: Fields): void {
  const { procedure, k } = plan;
  if (!PROCEDURES[procedure].needsBudget) {
    if (delta === undefined)
      throw expected("delta", `'${procedure}' needs the smallest difference worth detecting`, delta);
    plan.delta = positive("delta", delta);
  } else if (delta !== undefined) {
    throw cannotHonour(procedure, "delta", "it has no indifference zone");
  }
  if (procedure !== "ocba")
    plan.confidence = confidenceFor(k, confidence === undefined ? DEFAULT_CONFIDENCE : confidence);
  else if (confidence !== undefined)
    throw cannotHonour(procedure, "confidence", "it spends a budget and promises nothing");
}

function addVariances(plan: Plan, { knownVariances, n0 }: Fields): void {
  const { procedure, k } = plan;
  const { variances, firstStage } = PROCEDURES[procedure];
  if (knownVariances === undefined) {
    if (variances === "known") throw expected("knownVariances", `'${procedure}' does not estimate them`, undefined);
    if (firstStage === undefined) plan.n0 = n0 === undefined ? defaultN0(k) : wholeNumber("n0", n0, 2, LARGEST_N0);
    else if (n0 !== undefined) throw cannotHonour(procedure, "n0", `it always starts from ${firstStage} observations`);
    return;
  }
  if (variances === "estimated") {
    const others = proceduresThat((traits) => traits.variances !== "estimated");
    throw cannotHonour(procedure, "knownVariances", `it estimates them. These take them: ${others}`);
  }
  plan.knownVariances = variancesFor("knownVariances", knownVariances, k);
  if (variances === "known" && typeof plan.knownVariances !== "number") {
    throw cannotHonour(procedure, "knownVariances", "it needs them equal. Use 'kn' or 'biz' for unequal ones");
  }
  if (n0 !== undefined) throw cannotHonour(procedure, "n0", "with `knownVariances` there is no first stage to size");
}

function addPairing(plan: Plan, options: Fields): void {
  const { procedure, k, n0 = 1 } = plan;
  const paired = flag("paired", options.paired);
  if (!PROCEDURES[procedure].pairwise) {
    if (paired === undefined) return;
    throw cannotHonour(
      procedure,
      "paired",
      `only ${proceduresThat((traits) => traits.pairwise === true)} compare pairs`,
    );
  }
  const known = plan.knownVariances !== undefined;
  if (known && paired) throw cannotHonour(procedure, "paired", "`knownVariances` say nothing of the differences");
  plan.paired = paired ?? !known;
  if (plan.paired && (k > MOST_PAIRED || k * n0 > LARGEST_PAIRED_FIRST_STAGE)) {
    throw failure(
      "too-large",
      `Paired variances work for at most ${MOST_PAIRED} alternatives and ${LARGEST_PAIRED_FIRST_STAGE} first-stage observations; got k = ${k} and n0 = ${n0}. Pass \`paired: false\`.`,
    );
  }
}

function addTop(plan: Plan, { top = 1 }: Fields): void {
  if (plan.procedure === "bechhofer") plan.top = wholeNumber("top", top, 1, Math.max(1, plan.k - 1));
  else if (top !== 1) throw cannotHonour(plan.procedure, "top", "only 'bechhofer' selects more than one");
}

function addBudget(plan: Plan, { maxObservations = Infinity }: Fields): void {
  const { procedure, k } = plan;
  if (maxObservations === Infinity) {
    if (!PROCEDURES[procedure].needsBudget || k === 1) return;
    const alternative = procedure === "fan-hong" ? ". Or give a `delta`, with a procedure such as 'kn'" : "";
    throw expected("maxObservations", `'${procedure}' need not end without a finite one${alternative}`, undefined);
  }
  plan.maxObservations = wholeNumber("maxObservations", maxObservations, 1);
  const each = firstStageOf(plan);
  if (k > 1 && k * each > plan.maxObservations) {
    const advice = plan.n0 === undefined ? "" : " Raise it, or lower `n0`.";
    throw invalid(
      `\`maxObservations\` must cover the first stage of ${k * each} observations (${each} of each alternative); got ${maxObservations}.${advice}`,
    );
  }
}

function firstStageOf({ procedure, k, n0, confidence = 0, top = 1, knownVariances, delta = 0 }: Plan): number {
  if (procedure !== "bechhofer" || k === 1) return n0 ?? PROCEDURES[procedure].firstStage ?? 1;
  return calculate("singleStageSize", k, confidence, top, knownVariances as number, delta);
}

export function kernelSettings(plan: Plan): KernelSettings {
  const { k, delta = 0, confidence = 0, knownVariances, paired = false, top = 1, maxObservations = Infinity } = plan;
  const { kernel } = PROCEDURES[plan.procedure];
  const firstStage = firstStageOf(plan);
  return {
    kernel,
    k,
    delta,
    confidence,
    firstStage,
    knownVariances,
    paired: paired && k > 1,
    top,
    budget: maxObservations,
  };
}

/** What stands behind a run that completes. */
export function guaranteeOf({ procedure, knownVariances, k }: Plan): Outcome["guarantee"] {
  if (k === 1 || (procedure === "biz" && typeof knownVariances === "number")) return "proven";
  return PROCEDURES[procedure].guarantee;
}
