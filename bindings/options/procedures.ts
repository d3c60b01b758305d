import type { Outcome, Procedure } from "./types.js";

export interface ProcedureTraits {
  /** Its number in `assembly/procedures/create.ts`. */
  kernel: number;
  guarantee: Outcome["guarantee"];
  /** 'known' must be given `knownVariances`, all equal; 'either' may be. */
  variances: "known" | "either" | "estimated";
  /** Takes `paired`, and so common random numbers. */
  pairwise?: true;
  /** Takes no `delta`, and needs `maxObservations` to end. */
  needsBudget?: true;
  /** Set by the rule, so `n0` is not an option. */
  firstStage?: number;
  /** What a checkpoint calls the rule's further state for each survivor. Pairwise rules have it when paired. */
  extra?: "firstStageDeviations" | "differenceSquares" | "owed";
}

export const PROCEDURES: Readonly<Record<Procedure, ProcedureTraits>> = {
  kn: { kernel: 0, guarantee: "proven", variances: "either", pairwise: true, extra: "firstStageDeviations" },
  "kn++": { kernel: 1, guarantee: "asymptotic", variances: "estimated", pairwise: true, extra: "differenceSquares" },
  dk1: { kernel: 3, guarantee: "heuristic", variances: "known" },
  dk2: { kernel: 3, guarantee: "heuristic", variances: "estimated" },
  dk3: { kernel: 4, guarantee: "heuristic", variances: "estimated" },
  biz: { kernel: 5, guarantee: "heuristic", variances: "either" },
  "fan-hong": {
    kernel: 2,
    guarantee: "asymptotic",
    variances: "either",
    pairwise: true,
    needsBudget: true,
    extra: "differenceSquares",
  },
  "robbins-sobel-starr": { kernel: 6, guarantee: "asymptotic", variances: "estimated", firstStage: 5 },
  bechhofer: { kernel: 7, guarantee: "proven", variances: "known" },
  "dudewicz-dalal": { kernel: 8, guarantee: "proven", variances: "estimated" },
  rinott: { kernel: 9, guarantee: "proven", variances: "estimated" },
  "rinott-bound": { kernel: 10, guarantee: "proven", variances: "estimated" },
  nsgs: { kernel: 11, guarantee: "proven", variances: "estimated" },
  ocba: { kernel: 12, guarantee: "none", variances: "estimated", needsBudget: true, extra: "owed" },
};

export const PROCEDURE_NAMES = Object.keys(PROCEDURES) as Procedure[];

/** The procedures that pass a test, quoted for a message. */
export function proceduresThat(test: (traits: ProcedureTraits) => boolean): string {
  return PROCEDURE_NAMES.filter((name) => test(PROCEDURES[name]))
    .map((name) => `'${name}'`)
    .join(", ");
}
