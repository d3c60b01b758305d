// Turns users' procedure options into a specification of one run, or says what is wrong with them.

import { failure, type SelectBestError } from "../diagnostics.js";
import {
  checkSize,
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
import type { KernelSettings } from "../wasm/procedure.js";
import { constraintsFrom, kernelLimits, rangeFrom } from "./constraints.js";
import { defaultProcedure, PROCEDURE_NAMES, PROCEDURES, proceduresThat } from "./procedures.js";
import type { Constraint, Goal, Guarantee, Procedure } from "./types.js";

export const PROCEDURE_OPTIONS = [
  "procedure",
  "delta",
  "confidence",
  "n0",
  "knownVariances",
  "paired",
  "top",
  "maxObservations",
  "relativeDelta",
  "range",
  "constraints",
] as const;

export const DEFAULT_CONFIDENCE = 0.95;
export const LARGEST_N0 = 1_000_000;
// These keep the engine's memory under its cap of 2 GiB.
export const MOST_WITH_PAIRED_VARIANCES = 8192;
const LARGEST_KEPT_FIRST_STAGE = 100_000_000;

/** Valid options with their defaults filled in, as plain JSON. Those that do not apply are absent. */
export interface Spec {
  procedure: Procedure;
  k: number;
  delta?: number;
  confidence?: number;
  n0?: number;
  knownVariances?: number | number[];
  paired?: boolean;
  top?: number;
  maxObservations?: number;
  relativeDelta?: number;
  range?: [number, number];
  constraints?: Constraint[];
}

export function defaultN0(k: number, procedure?: Procedure): number {
  return (procedure && PROCEDURES[procedure].defaultN0?.(k)) ?? Math.max(20, Math.ceil(2 * Math.log(k)) + 1);
}

export function goalFrom(value: unknown): Goal {
  return oneOf<Goal>("goal", value, ["max", "min"]);
}

export function objectiveFrom(value: unknown): string | undefined {
  if (value === undefined || (typeof value === "string" && value !== "")) return value;
  throw expected("objective", "the name of a metric", value);
}

export function signOf(goal: Goal): number {
  return goal === "max" ? 1 : -1;
}

function cannotHonour(procedure: Procedure, option: string, reason: string): SelectBestError {
  return invalid(`'${procedure}' cannot honour \`${option}\`: ${reason}.`);
}

export function specFrom(options: Fields, k: number): Spec {
  checkSize(k);
  const procedure = oneOf(
    "procedure",
    options.procedure === undefined ? defaultProcedure(options) : options.procedure,
    PROCEDURE_NAMES,
  );
  const spec: Spec = { procedure, k };
  addBounds(spec, options);
  addTarget(spec, options);
  addVariances(spec, options);
  addPairing(spec, options);
  addTop(spec, options);
  addBudget(spec, options);
  return spec;
}

function addBounds(spec: Spec, { range, relativeDelta, delta, ...rest }: Fields): void {
  const constraints = constraintsFrom(rest.constraints);
  const { procedure } = spec;
  for (const [name, value] of Object.entries({ range, relativeDelta, constraints })) {
    if (value === undefined || PROCEDURES[procedure].bets) continue;
    throw cannotHonour(procedure, name, `only ${proceduresThat((traits) => traits.bets)} takes it`);
  }
  if (range !== undefined) spec.range = rangeFrom("range", range);
  if (constraints) spec.constraints = constraints;
  if (relativeDelta === undefined) return;
  if (delta !== undefined) throw invalid("Give `delta` or `relativeDelta`, not both.");
  if (typeof relativeDelta !== "number" || !(relativeDelta >= 1e-15 && relativeDelta < 1)) {
    throw expected("relativeDelta", "a share above 0 and below 1, such as 0.02 for 2%", relativeDelta);
  }
  spec.relativeDelta = relativeDelta;
}

function addTarget(spec: Spec, { delta, confidence }: Fields): void {
  const { procedure, k } = spec;
  const takes = PROCEDURES[procedure].delta;
  if (delta === undefined) {
    if (!takes) throw expected("delta", `'${procedure}' needs the smallest difference worth detecting`, delta);
  } else if (takes === "none") {
    throw cannotHonour(procedure, "delta", "it has no indifference zone");
  } else {
    spec.delta = positive("delta", delta);
  }
  if (!PROCEDURES[procedure].spendsBudget)
    spec.confidence = confidenceFor(k, confidence === undefined ? DEFAULT_CONFIDENCE : confidence);
  else if (confidence !== undefined)
    throw cannotHonour(procedure, "confidence", "it spends a budget and promises nothing");
}

function addVariances(spec: Spec, { knownVariances, n0 }: Fields): void {
  const { procedure, k } = spec;
  const { variances, firstStage } = PROCEDURES[procedure];
  if (knownVariances === undefined) {
    if (variances === "known") throw expected("knownVariances", `'${procedure}' does not estimate them`, undefined);
    if (firstStage === undefined)
      spec.n0 = n0 === undefined ? defaultN0(k, procedure) : wholeNumber("n0", n0, 2, LARGEST_N0);
    else if (n0 !== undefined) throw cannotHonour(procedure, "n0", `it always starts from ${firstStage} observations`);
    return;
  }
  if (variances === "estimated") {
    const others = proceduresThat((traits) => traits.variances !== "estimated");
    throw cannotHonour(procedure, "knownVariances", `it estimates them. These take them: ${others}`);
  }
  spec.knownVariances = variancesFor("knownVariances", knownVariances, k);
  if (variances === "known" && typeof spec.knownVariances !== "number") {
    throw cannotHonour(procedure, "knownVariances", "it needs them equal. Use 'kn' or 'biz' for unequal ones");
  }
  if (n0 !== undefined) throw cannotHonour(procedure, "n0", "with `knownVariances` there is no first stage to size");
}

function addPairing(spec: Spec, options: Fields): void {
  const { procedure, k, n0 = 1 } = spec;
  const paired = flag("paired", options.paired);
  if (!PROCEDURES[procedure].pairwise) {
    if (PROCEDURES[procedure].keepsRows && k * n0 * (1 + (spec.constraints?.length ?? 0)) > LARGEST_KEPT_FIRST_STAGE) {
      throw failure(
        "too-large",
        `The first stage of '${procedure}' can hold at most ${LARGEST_KEPT_FIRST_STAGE} observations; got k = ${k} and \`n0\` = ${n0}.`,
      );
    }
    if (paired === undefined) return;
    throw cannotHonour(procedure, "paired", `only ${proceduresThat((traits) => traits.pairwise)} compare pairs`);
  }
  const known = spec.knownVariances !== undefined;
  if (known && paired) throw cannotHonour(procedure, "paired", "`knownVariances` say nothing of the differences");
  spec.paired = paired ?? !known;
  if (spec.paired && (k > MOST_WITH_PAIRED_VARIANCES || k * n0 > LARGEST_KEPT_FIRST_STAGE)) {
    throw failure(
      "too-large",
      `Paired variances work for at most ${MOST_WITH_PAIRED_VARIANCES} alternatives and ${LARGEST_KEPT_FIRST_STAGE} first-stage observations; got k = ${k} and n0 = ${n0}. Pass \`paired: false\`.`,
    );
  }
}

function addTop(spec: Spec, { top = 1 }: Fields): void {
  const { procedure, k } = spec;
  // Stored options of a rule that spends a budget have no `top` of 1.
  if (top === 1 && PROCEDURES[procedure].spendsBudget) return;
  if (PROCEDURES[procedure].selectsSeveral) spec.top = wholeNumber("top", top, 1, Math.max(1, k - 1));
  else if (top !== 1) {
    throw cannotHonour(
      procedure,
      "top",
      `only ${proceduresThat((traits) => traits.selectsSeveral)} select more than one`,
    );
  }
}

function addBudget(spec: Spec, { maxObservations = Infinity }: Fields): void {
  const { procedure, k } = spec;
  if (maxObservations === Infinity) {
    if ((spec.delta ?? spec.relativeDelta) !== undefined || k === 1) return;
    const alternative = PROCEDURES[procedure].spendsBudget
      ? ""
      : ". Or give a `delta`, with a procedure such as 'betting'";
    throw expected("maxObservations", `'${procedure}' need not end without a finite one${alternative}`, undefined);
  }
  spec.maxObservations = wholeNumber("maxObservations", maxObservations, 1);
  const each = firstStageOf(spec);
  if (!isForegone(spec) && k * each > spec.maxObservations) {
    const advice = spec.n0 === undefined ? "" : " Raise it, or lower `n0`.";
    throw invalid(
      `\`maxObservations\` must cover the first stage of ${k * each} observations (${each} of each alternative); got ${maxObservations}.${advice}`,
    );
  }
}

function firstStageOf(spec: Spec): number {
  const { firstStage = spec.n0 ?? 1 } = PROCEDURES[spec.procedure];
  return typeof firstStage === "number" ? firstStage : firstStage(spec);
}

/** Whether the answer is known without an observation. */
export function isForegone({ k, constraints }: Spec): boolean {
  return k === 1 && !constraints;
}

/** Whether the rule holds every observation of the first stage. */
export function keepsRows(spec: Spec): boolean {
  return !isForegone(spec) && (spec.paired === true || PROCEDURES[spec.procedure].keepsRows === true);
}

export function kernelSettings(spec: Spec, goal: Goal): KernelSettings {
  const { k, delta = 0, confidence = 0, knownVariances, paired = false, top = 1, maxObservations = Infinity } = spec;
  return {
    kernel: PROCEDURES[spec.procedure].kernel,
    k,
    delta,
    confidence,
    n0: firstStageOf(spec),
    knownVariances,
    paired: paired && k > 1,
    keepsRows: keepsRows(spec),
    top,
    budget: maxObservations,
    sign: signOf(goal),
    relativeDelta: spec.relativeDelta ?? 0,
    lowest: spec.range?.[0] ?? 0,
    highest: spec.range?.[1] ?? 0,
    limits: kernelLimits(spec.constraints ?? []),
  };
}

/** What stands behind a run that completes. */
export function guaranteeOf({ procedure, knownVariances, k }: Spec): Guarantee {
  const { guarantee, provenIfKnownAndEqual } = PROCEDURES[procedure];
  return k === 1 || (provenIfKnownAndEqual && typeof knownVariances === "number") ? "proven" : guarantee;
}
