import { Reals } from "../math/columns";
import { Limits } from "./limits";

/** The record that the host writes. `Settings` says what each entry means; an array is its address, or 0. */
export enum Setting {
  K = 0,
  Delta = 1,
  Confidence = 2,
  N0 = 3,
  KnownVariances = 4,
  Paired = 5,
  Top = 6,
  Budget = 7,
  Sign = 8,
  RelativeDelta = 9,
  Lowest = 10,
  Highest = 11,
  Limits = 12,
  LimitCount = 13,
  Baseline = 14,
  Items = 15,
  IsGate = 16,
  InRounds = 17,
  Length = 18,
}

/** A procedure's options, already validated. Larger outputs are better. */
@final
export class Settings {
  readonly k: i32;
  /** 0 if there is none. For an open procedure, this and `relativeDelta` are the option `within`. */
  readonly delta: f64;
  readonly confidence: f64;
  /** The first stage's size: 1 when variances are known. */
  readonly n0: f64;
  readonly knownVariances: Reals | null;
  readonly paired: bool;
  readonly top: i32;
  /** Infinite when there is none. */
  readonly budget: f64;
  /** −1 if the outputs were negated to make larger better. */
  readonly sign: f64;
  /** In place of `delta`, a share of the rival's mean; or 0. */
  readonly relativeDelta: f64;
  /** Bounds on the outputs, before any negation. Equal if there are none. */
  readonly lowest: f64;
  readonly highest: f64;
  readonly limits: Limits | null;
  /** The id of what is in use today, or −1. */
  readonly baseline: i32;
  /** Whether `baseline` is instead the candidate of a gate. */
  readonly isGate: bool;
  /** The most observations that one alternative can have. Infinite unless there is a fixed test set. */
  readonly items: f64;
  /** Whether only the observations of one round are compared, as timings need. Such a run is made once, and not resumed. */
  readonly inRounds: bool;

  constructor(record: Reals) {
    const k = <i32>record[Setting.K];
    const limitCount = <i32>record[Setting.LimitCount];
    this.k = k;
    this.delta = record[Setting.Delta];
    this.confidence = record[Setting.Confidence];
    this.n0 = record[Setting.N0];
    this.knownVariances = changetype<Reals | null>(<usize>record[Setting.KnownVariances]);
    this.paired = record[Setting.Paired] !== 0;
    this.top = <i32>record[Setting.Top];
    this.budget = record[Setting.Budget];
    this.sign = record[Setting.Sign];
    this.relativeDelta = record[Setting.RelativeDelta];
    this.lowest = record[Setting.Lowest];
    this.highest = record[Setting.Highest];
    this.baseline = <i32>record[Setting.Baseline];
    this.isGate = record[Setting.IsGate] === 1;
    this.items = record[Setting.Items];
    this.inRounds = record[Setting.InRounds] !== 0;
    this.limits =
      limitCount > 0
        ? new Limits(Reals.at(<usize>record[Setting.Limits]), limitCount, k, <i32>record[Setting.N0])
        : null;
  }

  get variancesAreKnown(): bool {
    return this.knownVariances !== null;
  }
}
