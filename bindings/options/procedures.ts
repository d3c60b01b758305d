// The table of procedures. All that is special to one of them, outside its kernel, is in its row.

import type { Fields } from "../validate.js";
import { computeSingleStageSize } from "../wasm/numerics.js";
import type { KernelName } from "../wasm/procedure.js";
import { constraintsFrom } from "./constraints.js";
import type { Guarantee, Procedure } from "./types.js";

/** The part of a `Spec` that the size of a first stage can depend on. */
interface Sizing {
  k: number;
  delta?: number;
  confidence?: number;
  knownVariances?: number | number[];
  top?: number;
}

export interface ProcedureTraits {
  /** A member of `Kernel`, in `assembly/procedures/create.ts`. */
  kernel: KernelName;
  guarantee: Guarantee;
  /** Whatever `guarantee` says, it is proven when variances are known and equal. */
  provenIfKnownAndEqual?: true;
  /** 'known' must be given `knownVariances`, all equal; 'either' may be. */
  variances: "known" | "either" | "estimated";
  /** Takes `paired`, and so common random numbers. */
  pairwise?: true;
  /** Updating every pair's variance costs time, and gains nothing without common random numbers. */
  prefersUnpaired?: true;
  /** Takes no `delta`, or can do without one. It then needs `maxObservations` to end. */
  delta?: "none" | "optional";
  /** It tests by betting, so it does not assume normal outputs. Takes `range`, `relativeDelta`, `constraints` and common random numbers. */
  bets?: true;
  /**
   * It eliminates nobody for good, and says at any stop how far from the best it can be. It takes `within`, `baseline` and
   * `items`, and can be resumed with more alternatives or another `within`.
   */
  isOpen?: true;
  /** At every stage, its survivors hold the best with the confidence. */
  anytime?: true;
  /** An alternative can be dropped from it in mid-run. */
  drops?: true;
  /** Holds every observation of the first stage, as paired rules also do. */
  keepsRows?: true;
  /** Where it is not the usual one. */
  defaultN0?: (k: number) => number;
  /** How `recommend` offers it: as it stands, or at a calibrated level. */
  offered?: "proven" | "calibrated";
  /** Takes no `confidence`: the budget is its ordinary end. */
  spendsBudget?: true;
  /** Stopped by its budget, it keeps its guarantee for a leader within `tolerance` of the best. */
  hasTolerance?: true;
  /** It has one or two stages, whose sizes cannot be foreseen. */
  inBatches?: true;
  /** Takes `top`. */
  selectsSeveral?: true;
  /** The first stage's size, where the rule sets it and `n0` is not an option. */
  firstStage?: number | ((spec: Sizing) => number);
  /** A warning for every run that estimates its variances from a first stage of this size. */
  caution?: (procedure: Procedure, n0: number) => string | undefined;
}

function fallsShort(procedure: Procedure): string {
  return `With estimated variances '${procedure}' falls short of its nominal confidence when runs are short: at a nominal 0.95 it achieves about 0.93 with k = 10, n0 = 20 and σ = 5δ, and about 0.8 with n0 = 5 and σ = 2δ. Unless this level came from \`calibrate\` or \`recommend\`, use those, or 'kn'.`;
}

function needsLongFirstStage(procedure: Procedure, n0: number): string | undefined {
  if (n0 >= 20) return undefined;
  return `With a first stage as small as n0 = ${n0}, '${procedure}' can fall short of its nominal confidence. Check it with \`evaluate\`, or raise \`n0\`.`;
}

function singleStageSize({ k, confidence = 0, top = 1, knownVariances, delta = 0 }: Sizing): number {
  return k === 1 ? 1 : computeSingleStageSize(k, confidence, top, knownVariances as number, delta);
}

/** Rare values get a chance to appear. */
function firstStageForBets(k: number): number {
  return Math.min(20, Math.max(10, Math.ceil(200 / k)));
}

const ALLOCATION = {
  guarantee: "none",
  variances: "estimated",
  delta: "none",
  spendsBudget: true,
} as const;

export const PROCEDURES: Readonly<Record<Procedure, ProcedureTraits>> = {
  duel: {
    kernel: "duel",
    guarantee: "proven",
    variances: "estimated",
    delta: "none",
    bets: true,
    isOpen: true,
    drops: true,
    selectsSeveral: true,
    defaultN0: firstStageForBets,
  },
  betting: {
    kernel: "betting",
    guarantee: "proven",
    variances: "estimated",
    delta: "optional",
    bets: true,
    anytime: true,
    drops: true,
    keepsRows: true,
    defaultN0: firstStageForBets,
    offered: "proven",
  },
  kn: {
    kernel: "kn",
    guarantee: "proven",
    variances: "either",
    pairwise: true,
    offered: "proven",
  },
  "kn++": {
    kernel: "knPlusPlus",
    guarantee: "asymptotic",
    variances: "estimated",
    pairwise: true,
    prefersUnpaired: true,
    offered: "calibrated",
    caution: needsLongFirstStage,
  },
  dk1: { kernel: "sphereEqual", guarantee: "heuristic", variances: "known" },
  dk2: { kernel: "sphereEqual", guarantee: "heuristic", variances: "estimated", caution: needsLongFirstStage },
  dk3: {
    kernel: "sphereUnequal",
    guarantee: "heuristic",
    variances: "estimated",
    offered: "calibrated",
    caution: fallsShort,
  },
  biz: {
    kernel: "biz",
    guarantee: "heuristic",
    provenIfKnownAndEqual: true,
    variances: "either",
    offered: "calibrated",
    caution: fallsShort,
  },
  "fan-hong": {
    kernel: "fanHong",
    guarantee: "asymptotic",
    variances: "either",
    pairwise: true,
    delta: "none",
    hasTolerance: true,
    caution: needsLongFirstStage,
  },
  "robbins-sobel-starr": {
    kernel: "robbinsSobelStarr",
    guarantee: "asymptotic",
    variances: "estimated",
    firstStage: 5,
  },
  bechhofer: {
    kernel: "bechhofer",
    inBatches: true,
    guarantee: "proven",
    variances: "known",
    selectsSeveral: true,
    firstStage: singleStageSize,
  },
  "dudewicz-dalal": {
    kernel: "dudewiczDalal",
    inBatches: true,
    guarantee: "proven",
    variances: "estimated",
    offered: "proven",
  },
  rinott: { kernel: "rinott", inBatches: true, guarantee: "proven", variances: "estimated", offered: "proven" },
  "rinott-bound": { kernel: "rinottBound", inBatches: true, guarantee: "proven", variances: "estimated" },
  nsgs: { kernel: "nsgs", inBatches: true, guarantee: "proven", variances: "estimated", offered: "proven" },
  ocba: { ...ALLOCATION, kernel: "ocba", selectsSeveral: true },
  "knowledge-gradient": { ...ALLOCATION, kernel: "knowledgeGradient" },
};

export const PROCEDURE_NAMES = Object.keys(PROCEDURES) as Procedure[];

export function defaultProcedure({
  delta,
  relativeDelta,
  range,
  constraints,
  within,
  baseline,
  items,
  gate,
}: Fields): Procedure {
  if ((within ?? baseline ?? items ?? gate) !== undefined) return "duel";
  if (relativeDelta !== undefined || range !== undefined || constraintsFrom(constraints)) return "betting";
  return delta === undefined ? "fan-hong" : "kn";
}

/** The procedures that pass a test, quoted for a message. */
export function proceduresThat(test: (traits: ProcedureTraits) => boolean | undefined): string {
  return PROCEDURE_NAMES.filter((name) => test(PROCEDURES[name]))
    .map((name) => `'${name}'`)
    .join(", ");
}
