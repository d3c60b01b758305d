// Times alternatives in rounds until the duel has its answer. Commands, functions and a module's exports all come here.
// assembly/procedures/duel/meetings.ts says why drift favours nobody.
import {
  type Diagnostic,
  failure,
  guaranteeGiven,
  messageOf,
  SelectBestError,
  show,
  type Warned,
  warned,
} from "../diagnostics.js";
import { withGateChecked } from "../options/gate.js";
import { specFrom } from "../options/spec.js";
import type { Observation, Outcome, Progress, SelectOptions } from "../options/types.js";
import { type Start, selectAmong } from "../selection/select-best.js";
import { EARLY_STOPS, standingsAfter } from "../simulators/standings.js";
import { expected, type Fields, invalid, secondsFrom } from "../validate.js";
import { doubtOfMargin, doubtOfTimes } from "./doubts.js";
import { TimeSheet } from "./time-sheet.js";
import type { Timing } from "./types.js";

/** The metric that holds the time, when there are constraints on others. */
export const TIME = "seconds";
/** The names that a refusal lists. */
const MOST_LISTED = 10;

/** The options that every kind of timing takes. */
export const RULE_OPTIONS = ["within", "baseline", "gate", "top", "confidence", "timeLimit", "signal"];

export function timeLimitFrom({ timeLimit = 60 }: Fields): number {
  return secondsFrom("timeLimit", timeLimit);
}

function indexOf(option: string, value: unknown, names: readonly string[]): number | undefined {
  if (value === undefined) return undefined;
  if (typeof value !== "string") throw expected(option, "a name", value);
  if (names.indexOf(value) !== names.lastIndexOf(value))
    throw invalid(`\`${option}\` ${show(value)} names more than one. Give its number, from 1 to ${names.length}.`);
  if (names.includes(value)) return names.indexOf(value);
  if (/^[1-9]\d*$/.test(value) && Number(value) <= names.length) return Number(value) - 1;
  const some = `${names.slice(0, MOST_LISTED).map(show).join(", ")}${names.length > MOST_LISTED ? " and others" : ""}`;
  throw invalid(
    `\`${option}\` must be one of the names, or its number from 1 to ${names.length}; got ${show(value)}. The names are ${some}.`,
  );
}

/** The duel's options, checked before anything is run. */
export function ruleFrom(fields: Fields, names: readonly string[]): Fields {
  const { within = "2%", top, confidence, n0 = 10, maxObservations, constraints, retries, onFailure } = fields;
  const [baseline, gate] = ["baseline", "gate"].map((option) => indexOf(option, fields[option], names));
  const rule = { within, baseline, gate, top, confidence, n0, maxObservations, constraints, retries, onFailure };
  return { ...rule, objective: specFrom(rule, names.length).constraints && TIME };
}

export interface Race {
  names: string[];
  timed: Timing["timed"];
  /** From `ruleFrom`. */
  rule: Fields;
  /** By `performance.now()`: when the whole began, and when its time is up. */
  startedAt: number;
  endsAt: number;
  signal: AbortSignal | undefined;
  /** One time in seconds; or with constraints, metrics that include `TIME`. */
  measure(index: number): Promise<Observation>;
  /** What else the user should hear of. */
  remarks(outcome: Outcome): Diagnostic[];
  /** What follows the message of a run that failed. */
  advice?: string;
  onStart?(start: Start): void;
  onProgress?(progress: Progress): void;
}

function resultOf(race: Race, outcome: Outcome & Warned, sheet: TimeSheet): Timing {
  const { names, timed, startedAt } = race;
  const { estimates, bestIndex, guarantee } = outcome;
  // The status already says that it stopped early, and the margin what it can claim.
  const kept = outcome.diagnostics.filter(({ code }) => !EARLY_STOPS.includes(code));
  const doubt = guarantee === "none" ? undefined : (doubtOfMargin(outcome) ?? doubtOfTimes(outcome, sheet, names));
  const found = warned([...kept, ...(doubt ? [doubt] : []), ...race.remarks(outcome)]);
  return withGateChecked({
    ...outcome,
    guarantee: guaranteeGiven(guarantee, found.diagnostics),
    estimates: estimates.map((estimate, index) => {
      const ratio = sheet.ratio(index, bestIndex);
      return Number.isFinite(ratio) ? { ...estimate, ratio } : estimate;
    }),
    ...found,
    ...{ names, timed, seconds: (performance.now() - startedAt) / 1000 },
    ...{ samples: sheet.times, paired: sheet.isAligned },
  });
}

/** An error for a run that failed, which names the alternative. */
export function failureOf(name: string, facts: Parameters<typeof failure>[2] & {}, advice = ""): SelectBestError {
  return failure("simulator-failed", `${show(name)} failed: ${messageOf(facts.cause)}${advice}`, facts);
}

/** An error that ends it has the standings as its `outcome`. */
export async function runRace(race: Race): Promise<Timing> {
  const { names, signal, onProgress } = race;
  const sheet = new TimeSheet(names.length);
  /** By index: the round of its latest run. */
  const rounds: number[] = [];
  let start: Start;
  try {
    const { best, seed, ...outcome } = await selectAmong(
      {
        ...(race.rule as Partial<SelectOptions<string>>),
        ...{ alternatives: names, goal: "min", signal, onProgress },
        timeLimit: Math.max(0.001, (race.endsAt - performance.now()) / 1000),
        simulate(_, { index }) {
          rounds[index] = start.round();
          return race.measure(index);
        },
        // An answer is taken late only in the first stage, where replication r is round r.
        onObservation({ index, replication, value }) {
          const round = replication < Number(race.rule.n0) ? replication : rounds[index];
          sheet.add(index, round, Number(typeof value === "object" ? value[TIME] : value));
        },
      },
      {
        names,
        inRounds: true,
        onStart(run) {
          start = run;
          race.onStart?.(run);
        },
      },
    );
    return resultOf(race, outcome, sheet);
  } catch (thrown) {
    if (!(thrown instanceof SelectBestError && thrown.outcome)) throw thrown;
    const { code, message, callFailed, cause, index, replication } = thrown;
    const facts = { callFailed, cause, index, replication };
    // A new error, since the old one's checkpoint cannot be resumed.
    const error =
      callFailed && cause !== undefined && index !== undefined
        ? failureOf(names[index], facts, race.advice)
        : new SelectBestError(code, message, facts);
    const standings = standingsAfter(code, thrown.outcome);
    const outcome = standings && resultOf(race, standings, sheet);
    throw Object.defineProperty(error, "outcome", { value: outcome, writable: true });
  }
}
