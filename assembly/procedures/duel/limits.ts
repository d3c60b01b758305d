// Constraints for duels: the wealths of betting/feasibility.ts, each staked on its own alternative's earlier
// replications alone. So they too are supermartingales on the whole table, whoever else has been measured.
import { Reals } from "../../math/columns";
import { Limits } from "../../state/limits";
import { Verdict } from "../betting/constrained";
import { Entry, Extra, Feasibility } from "../betting/feasibility";

/** Bets start after this many observations. */
const FIRST_BET: f64 = 3;

/** An alternative's row: 1 more than the constraint that it went for, or 0; then `Feasibility`'s entries, extras and flags. */
@final
export class OwnLimits {
  readonly feasibility: Feasibility;
  readonly rowLength: i32;
  private readonly rows: Reals;
  private readonly scratch: Reals;
  /** An alternative is infeasible, for good, once the average of its I reaches this. */
  private readonly enoughAgainst: f64;

  constructor(
    private readonly limits: Limits,
    private readonly k: i32,
    confidence: f64,
  ) {
    const rowLength = 1 + limits.size * (Entry.Length + Extra.Length + 1);
    const rows = Reals.zeros(k * rowLength);
    const entries = rows.from(1);
    const extras = entries.from(limits.size * Entry.Length);
    const flags = extras.from(limits.size * Extra.Length);
    const enoughToPass = (2 * <f64>max(1, k - 1)) / (1 - confidence);
    this.feasibility = new Feasibility(limits, entries, extras, flags, rowLength, enoughToPass);
    this.rowLength = rowLength;
    this.rows = rows;
    this.scratch = Reals.reserve(k);
    this.enoughAgainst = 2 / (1 - confidence);
  }

  @inline
  rowOf(id: i32): Reals {
    return this.rows.from(id * this.rowLength);
  }

  clear(): void {
    this.rows.clear(this.k * this.rowLength);
    this.feasibility.reset(this.k);
  }

  /** Takes the values that the driver has put in round 0, after n earlier observations. */
  learn(id: i32, n: f64): void {
    const feasibility = this.feasibility;
    const values = this.limits.valuesOf(0, id);
    if (n >= FIRST_BET) feasibility.bet(id, values, n);
    feasibility.learn(id, values, n);
    if (!this.isInfeasible(id) && feasibility.wealthAgainst(id) >= this.enoughAgainst)
      this.rowOf(id)[0] = feasibility.likeliestViolation(id) + 1;
  }

  @inline
  isInfeasible(id: i32): bool {
    return this.rowOf(id)[0] !== 0;
  }

  isFeasible(id: i32): bool {
    return !this.isInfeasible(id) && this.feasibility.isFeasible(id);
  }

  /** By id. Valid until the next call. */
  verdicts(): Reals {
    for (let id = 0; id < this.k; id++) this.scratch[id] = this.isFeasible(id) ? Verdict.Feasible : this.rowOf(id)[0];
    return this.scratch;
  }

  /** The one whose means are nearest to meeting the limits, among those with a count. */
  nearest(counts: Reals): i32 {
    let found = 0;
    for (let id = 1; id < this.k; id++) {
      if (counts[id] > 0 && (counts[found] === 0 || this.feasibility.margin(id) > this.feasibility.margin(found)))
        found = id;
    }
    return found;
  }
}
