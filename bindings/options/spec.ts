// Turns users' procedure options into a specification of one run, or says what is wrong with them.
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
import type { KernelSettings } from "../wasm/procedure.js";
import { defaultProcedure, PROCEDURE_NAMES, PROCEDURES, proceduresThat } from "./procedures.js";
import type { Goal, Guarantee, Procedure } from "./types.js";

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

export function specFrom(options: Fields, k: number): Spec {
  checkSize(k);
  const procedure = oneOf(
    "procedure",
    options.procedure === undefined ? defaultProcedure(options) : options.procedure,
    PROCEDURE_NAMES,
  );
  const spec: Spec = { procedure, k };
  addTarget(spec, options);
  addVariances(spec, options);
  addPairing(spec, options);
  addTop(spec, options);
  addBudget(spec, options);
  return spec;
}

function addTarget(spec: Spec, { delta, confidence }: Fields): void {
  const { procedure, k } = spec;
  if (!PROCEDURES[procedure].needsBudget) {
    if (delta === undefined)
      throw expected("delta", `'${procedure}' needs the smallest difference worth detecting`, delta);
    spec.delta = positive("delta", delta);
  } else if (delta !== undefined) {
    throw cannotHonour(procedure, "delta", "it has no indifference zone");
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
    if (firstStage === undefined) spec.n0 = n0 === undefined ? defaultN0(k) : wholeNumber("n0", n0, 2, LARGEST_N0);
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
    if (paired === undefined) return;
    throw cannotHonour(procedure, "paired", `only ${proceduresThat((traits) => traits.pairwise)} compare pairs`);
  }
  const known = spec.knownVariances !== undefined;
  if (known && paired) throw cannotHonour(procedure, "paired", "`knownVariances` say nothing of the differences");
  spec.paired = paired ?? !known;
  if (spec.paired && (k > MOST_PAIRED || k * n0 > LARGEST_PAIRED_FIRST_STAGE)) {
    throw failure(
      "too-large",
      `Paired variances work for at most ${MOST_PAIRED} alternatives and ${LARGEST_PAIRED_FIRST_STAGE} first-stage observations; got k = ${k} and n0 = ${n0}. Pass \`paired: false\`.`,
    );
  }
}

function addTop(spec: Spec, { top = 1 }: Fields): void {
  const { procedure, k } = spec;
  if (PROCEDURES[procedure].selectsSeveral) spec.top = wholeNumber("top", top, 1, Math.max(1, k - 1));
  else if (top !== 1) {
    throw cannotHonour(
      procedure,
      "top",
      `only ${proceduresThat((traits) => traits.selectsSeveral)} selects more than one`,
    );
  }
}

function addBudget(spec: Spec, { maxObservations = Infinity }: Fields): void {
  const { procedure, k } = spec;
  if (maxObservations === Infinity) {
    if (!PROCEDURES[procedure].needsBudget || k === 1) return;
    const alternative = PROCEDURES[procedure].spendsBudget ? "" : ". Or give a `delta`, with a procedure such as 'kn'";
    throw expected("maxObservations", `'${procedure}' need not end without a finite one${alternative}`, undefined);
  }
  spec.maxObservations = wholeNumber("maxObservations", maxObservations, 1);
  const each = firstStageOf(spec);
  if (k > 1 && k * each > spec.maxObservations) {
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

export function kernelSettings(spec: Spec): KernelSettings {
  const { k, delta = 0, confidence = 0, knownVariances, paired = false, top = 1, maxObservations = Infinity } = spec;
  const { kernel } = PROCEDURES[spec.procedure];
  const firstStage = firstStageOf(spec);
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
export function guaranteeOf({ procedure, knownVariances, k }: Spec): Guarantee {
  const { guarantee, provenIfKnownAndEqual } = PROCEDURES[procedure];
  return k === 1 || (provenIfKnownAndEqual && typeof knownVariances === "number") ? "proven" : guarantee;
}
