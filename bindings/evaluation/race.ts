// Which candidates `recommend` works out in full. A small problem gets all of them. In a large one, effort goes only to
// those that can still come first. The race picks candidates; it never lightens the confirmation of a calibrated level.
import { PROCEDURES } from "../options/procedures.js";
import { defaultN0 } from "../options/spec.js";
import type { Procedure, ProcedureOptions } from "../options/types.js";
import { COST_REPLICATIONS, calibratedCandidate, calibrationSize, optionsFor, provenCandidate } from "./calibrate.js";
import { LevelSearch, MISSES } from "./level-search.js";
import type { Setting } from "./problem.js";
import { usualLength } from "./run-length.js";
import { type Trials, unlessTooLong } from "./trials.js";
import type { Candidate } from "./types.js";

/** A calibration of this many observations takes a second or two. */
const SMALL_PROBLEM = 1e8;
/**
 * The longer a calibration takes, the more it must seem to save over a proof: 1% for each of these observations. A short
 * one has the benefit of the doubt, which is about a standard error.
 */
const OBSERVATIONS_PER_PERCENT = 1.25e8;
const DOUBT = 0.04;
const MOST_SAVING = 0.07;

/** How closely each procedure is looked at before any is worked out in full. */
interface Look {
  misses: number;
  costRuns: number;
  /** As multiples of the default. */
  firstStages: readonly number[];
  /** A larger first stage wins unless it costs this many times as much. */
  favour: number;
}

const FULL_LOOK: Look = { misses: MISSES.rough, costRuns: COST_REPLICATIONS, firstStages: [0.5, 1, 2, 4], favour: 1 };
/** It sees too little of the errors that a small first stage causes. */
const GLANCE: Look = { misses: MISSES.glance, costRuns: COST_REPLICATIONS / 4, firstStages: [0.5, 2], favour: 1.1 };
/** A cost that rests on a glance may be too high by this factor: about two standard errors. */
const GLANCE_SLACK = 1.1;

interface Entrant<T> {
  entry: T;
  cost: number;
}

/** Roughly how many observations one calibration simulates. */
function workOf(setting: Setting): number {
  const { k, delta, target, variances } = setting;
  const total = variances.reduce((a, b) => a + b);
  return usualLength(k, total, delta, target) * calibrationSize(setting);
}

export function isLarge(setting: Setting): boolean {
  return workOf(setting) > SMALL_PROBLEM;
}

export class Race {
  readonly candidates: Candidate[] = [];
  private readonly isLarge: boolean;
  private readonly leastSaving: number;
  /** In the terms of `costOf`. It stays infinite in a small problem. */
  private costToBeat: number = Infinity;

  constructor(
    private readonly trials: Trials,
    private readonly setting: Setting,
  ) {
    this.isLarge = isLarge(setting);
    this.leastSaving = Math.min(MOST_SAVING, workOf(setting) / OBSERVATIONS_PER_PERCENT / 100 - DOUBT);
  }

  private async costOf(options: ProcedureOptions, replications: number = COST_REPLICATIONS): Promise<number> {
    const { given, typical } = this.setting;
    return (await this.trials.run(options, given ?? typical, replications)).meanObservations;
  }

  /** Each procedure at the cheapest of a few first-stage sizes, cheapest first. `attempt` gives nothing for a size that fails. */
  private async lineUp<T>(
    procedures: readonly Procedure[],
    { firstStages, favour }: Look,
    attempt: (options: ProcedureOptions) => Promise<Entrant<T> | undefined>,
  ): Promise<Entrant<T>[]> {
    const { k, n0 } = this.setting;
    const entrants: Entrant<T>[] = [];
    for (const procedure of procedures) {
      const usual = defaultN0(k, procedure);
      // A rule with a default of its own has it for the sake of rare values, not of cost.
      const sizes = PROCEDURES[procedure].defaultN0
        ? [usual]
        : firstStages.map((multiple) => Math.ceil(multiple * usual));
      let best: Entrant<T> | undefined;
      for (const size of n0 ? [n0] : sizes) {
        // A first stage's cost is exact, so it needs no benefit of the doubt.
        if (k * size >= Math.min(best?.cost ?? Infinity, this.costToBeat, ...this.rivalCosts)) break;
        const tried = await unlessTooLong(attempt(optionsFor(procedure, this.setting, size)));
        if (tried && (!best || tried.cost < favour * best.cost)) best = tried;
      }
      if (best) entrants.push(best);
    }
    return entrants.sort((a, b) => a.cost - b.cost);
  }

  private get rivalCosts(): number[] {
    return this.isLarge ? this.candidates.map(({ expectedObservations }) => expectedObservations) : [];
  }

  private admit(candidate: Candidate, costToBeat: number): void {
    this.candidates.push(candidate);
    if (this.isLarge) this.costToBeat = Math.min(this.costToBeat, costToBeat);
  }

  async addProven(procedures: readonly Procedure[]): Promise<void> {
    const { trials, setting } = this;
    const entrants = await this.lineUp(procedures, FULL_LOOK, async (entry) => ({
      entry,
      cost: await this.costOf({ ...entry, confidence: setting.target }),
    }));
    for (const { entry, cost } of entrants) {
      // On normal noise the proof stands without a check, so one that trails and is slow to run gets a short one.
      const isSlow = !PROCEDURES[entry.procedure as Procedure].inBatches && setting.cases.length === 1;
      const isShort = isSlow && setting.typical.noise === "normal" && this.rivalCosts.length > 0;
      const misses = isShort ? MISSES.rough : MISSES.fine;
      const candidate = await unlessTooLong(provenCandidate(trials, setting, entry, misses));
      if (candidate) this.admit(candidate, cost * (1 - this.leastSaving));
    }
  }

  async addCalibrated(procedures: readonly Procedure[]): Promise<void> {
    const look = this.isLarge ? GLANCE : FULL_LOOK;
    const entrants = await this.lineUp(procedures, look, async (options) => {
      const entry = new LevelSearch(this.trials, this.setting, options, false);
      return (await entry.locate(look.misses, 3))
        ? { entry, cost: await this.costOf(entry.options, look.costRuns) }
        : undefined;
    });
    for (const entrant of entrants) if (entrant.cost < GLANCE_SLACK * this.costToBeat) await this.finish(entrant);
  }

  private async finish({ entry, cost }: Entrant<LevelSearch>): Promise<void> {
    let latest = cost;
    const canWin = async (): Promise<boolean> => {
      if (this.isLarge) latest = await this.costOf(entry.options);
      return latest < this.costToBeat;
    };
    const candidate = await unlessTooLong(calibratedCandidate(this.trials, this.setting, entry, canWin));
    if (candidate) this.admit(candidate, latest);
  }
}
