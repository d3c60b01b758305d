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
import type { Constraint, Goal, Guarantee, Procedure, Within } from "./types.js";
import { addWithin, partsOfWithin } from "./within.js";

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
  "within",
  "baseline",
  "items",
  "gate",
] as const;

export const DEFAULT_CONFIDENCE = 0.95;
export const LARGEST_N0 = 1_000_000;
// These keep the engine's memory under its cap of 2 GiB.
export const MOST_WITH_PAIRED_VARIANCES = 8192;
const LARGEST_KEPT_FIRST_STAGE = 100_000_000;
/** Each of the `top` chosen has a duel with each alternative. */
const MOST_DUELS = 2_000_000;
const MOST_UNPAIRED = 2_500_000;
/** A rule that keeps its observations stops at this many, which one checkpoint can hold. */
export const MOST_KEPT = 20_000_000;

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
  within?: Within;
  baseline?: number;
  gate?: number;
  /** How many there are. */
  items?: number;
  /** For timings: a duel uses only the rounds that both were in, and each round has a random order. No option sets it. */
  inRounds?: boolean;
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
  addOpenOptions(spec, options);
  addBudget(spec, options);
  return spec;
}

function addBounds(spec: Spec, { range, relativeDelta, delta, ...rest }: Fields): void {
  const constraints = constraintsFrom(rest.constraints);
  const { procedure } = spec;
  if (PROCEDURES[procedure].isOpen && (delta ?? relativeDelta) !== undefined) {
    const name = delta === undefined ? "relativeDelta" : "delta";
    throw cannotHonour(procedure, name, "its margin is `within`, and one is enough");
  }
  for (const [name, value] of Object.entries({ range, relativeDelta, constraints })) {
    if (value === undefined || PROCEDURES[procedure].bets) continue;
    throw cannotHonour(procedure, name, `only ${proceduresThat((traits) => traits.bets)} take it`);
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
    if (PROCEDURES[procedure].isOpen) spec.paired = paired ?? true;
    if (paired === undefined || PROCEDURES[procedure].isOpen) return;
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

function addOpenOptions(spec: Spec, options: Fields): void {
  const { procedure, k, top = 1, n0 = 0 } = spec;
  if (!PROCEDURES[procedure].isOpen) {
    const given = ["gate", "within", "baseline", "items"].find((name) => options[name] !== undefined);
    if (given) throw cannotHonour(procedure, given, "only 'duel' takes it, with `within` as its margin");
    return;
  }
  addWithin(spec, options);
  if (!spec.paired && k > MOST_UNPAIRED)
    throw failure(
      "too-large",
      `'duel' works for at most ${MOST_UNPAIRED} alternatives; got ${k}. Select within groups first.`,
    );
  if (spec.paired && (k * top > MOST_DUELS || k * Math.min(n0, spec.items ?? n0) > MOST_KEPT)) {
    throw failure(
      "too-large",
      `Paired duels keep every observation, up to ${MOST_KEPT}, and work while k times \`top\` is at most ${MOST_DUELS}; got k = ${k}, \`top\` = ${top} and \`n0\` = ${n0}. With independent alternatives, \`paired: false\` keeps none.`,
    );
  }
}

/** For a driver that nobody else can stop: with `within` 0, equal alternatives would be measured for ever. */
export function checkEnds({ within, maxObservations, items, k }: Spec): void {
  if (within !== 0 || k === 1 || (maxObservations ?? items) !== undefined) return;
  throw invalid("With `within` 0 a run need not end, so it needs a limit: `maxObservations`, `items` or `timeLimit`.");
}

function addBudget(spec: Spec, { maxObservations = Infinity }: Fields): void {
  const { procedure, k } = spec;
  if (maxObservations === Infinity) {
    if ((spec.delta ?? spec.relativeDelta ?? spec.within) !== undefined || k === 1) return;
    const alternative = PROCEDURES[procedure].spendsBudget
      ? ""
      : ". Or give `within`, which is how far from the best is good enough";
    throw expected("maxObservations", `'${procedure}' need not end without a finite one${alternative}`, undefined);
  }
  spec.maxObservations = wholeNumber("maxObservations", maxObservations, 1);
  const each = Math.min(firstStageOf(spec), spec.items ?? Infinity);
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
  const { pairwise, keepsRows } = PROCEDURES[spec.procedure];
  return !isForegone(spec) && (pairwise ? spec.paired === true : keepsRows === true);
}

/** Whether the rule holds every observation of the run. */
export function keepsAll({ procedure, paired }: Spec): boolean {
  return PROCEDURES[procedure].isOpen === true && paired === true;
}

export function kernelSettings(spec: Spec, goal: Goal, mostKept: number = MOST_KEPT): KernelSettings {
  const { k, delta = 0, confidence = 0, knownVariances, paired = false, top = 1, maxObservations = Infinity } = spec;
  const { margin, share } = partsOfWithin(spec.within ?? 0);
  return {
    kernel: PROCEDURES[spec.procedure].kernel,
    k,
    delta: delta + margin,
    confidence,
    n0: firstStageOf(spec),
    knownVariances,
    paired: paired && (k > 1 || keepsAll(spec)),
    keepsRows: keepsRows(spec),
    top,
    budget: keepsAll(spec) ? Math.min(maxObservations, mostKept) : maxObservations,
    sign: signOf(goal),
    relativeDelta: spec.relativeDelta ?? share,
    lowest: spec.range?.[0] ?? 0,
    highest: spec.range?.[1] ?? 0,
    isOpen: PROCEDURES[spec.procedure].isOpen === true,
    baseline: spec.baseline ?? spec.gate ?? -1,
    isGate: Number(spec.gate !== undefined),
    items: spec.items ?? Infinity,
    inRounds: Number(spec.inRounds === true),
    limits: kernelLimits(spec.constraints ?? []),
  };
}

/** What stands behind a run that completes. */
export function guaranteeOf({ procedure, knownVariances, k }: Spec): Guarantee {
  const { guarantee, provenIfKnownAndEqual } = PROCEDURES[procedure];
  return k === 1 || (provenIfKnownAndEqual && typeof knownVariances === "number") ? "proven" : guarantee;
}
