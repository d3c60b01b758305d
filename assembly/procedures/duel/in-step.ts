// What the paired rule and the gate have in common. They keep every observation, and measure their contenders in step, so
// that each duel has the same replications on both sides. One that has fallen behind catches up before the rest go on.
import { smaller } from "../../math/pair";
import { nextStop } from "../../math/stride";
import { Arrivals } from "../../state/arrivals";
import { History } from "../../state/history";
import { OpenProcedure } from "../../state/open-procedure";
import { Status } from "../../state/procedure";
import { Settings } from "../../state/settings";

/**
 * A stage takes a stride of several rounds, to spread its cost. A rival then gets about half a stride more than it
 * needed, so a stride is at most the rounds so far over 2 to this power.
 */
const STRIDE_SHIFT: i32 = 6;
/** The same while nearly all still contend, since few are then beaten in a stride. */
const EARLY_STRIDE_SHIFT: i32 = 4;
const NEARLY_ALL: f64 = 0.95;
/** It is also at most the number of contenders over 2 to this power, so a small problem takes one round at a time. */
const CONTENDERS_SHIFT: i32 = 3;

export abstract class InStep extends OpenProcedure {
  /** Once an output has been negative, a wealth need not grow with a share. Without a share it is not kept up. */
  protected sawNegative: bool = false;

  constructor(
    settings: Settings,
    protected readonly observed: History,
    private readonly takesStrides: bool,
  ) {
    super(settings);
    this.history = observed;
  }

  protected clear(): void {
    this.observed.clear();
    this.sawNegative = false;
  }

  keep(arrivals: Arrivals): void {
    this.observed.keep(arrivals, this.taken);
    if (this.settings.relativeDelta > 0 && arrivals.hasNegative(this.settings.sign)) this.sawNegative = true;
  }

  protected meanOf(id: i32): f64 {
    return this.observed.rowOf(id).mean;
  }

  protected checkPositive(id: i32): void {
    const row = this.observed.rowOf(id);
    this.demandPositive(row.length, row.mean, sqrt(row.variance / row.length));
  }

  /** Asks for what the first stage still lacks. Returns whether it lacks anything. */
  protected planFirstStage(): bool {
    const wanted = min(this.settings.n0, this.settings.items);
    this.stage.askNobody();
    for (let c = 0; c < this.contenderCount; c++) {
      const id = this.contenders[c];
      this.stage.ask(id, wanted - this.samples.count[id]);
    }
    return this.stage.size > 0;
  }

  /**
   * Contenders with fewer observations than `front` catch up first. Otherwise those that have so many go on.
   * @param areLevel Whether all are known to have so many. It only saves time.
   */
  protected planRounds(front: f64, areLevel: bool): void {
    const count = this.contenderCount;
    const shift = count > NEARLY_ALL * this.settings.k ? EARLY_STRIDE_SHIFT : STRIDE_SHIFT;
    const longest = this.takesStrides ? count >> CONTENDERS_SHIFT : 0;
    if (!areLevel && this.askThoseBelow(front, shift, longest)) return;
    const next = min(this.settings.items, <f64>nextStop(<i32>front, min(<i32>front >> shift, longest)));
    if (next <= front) this.status = Status.Budget;
    else if (areLevel) this.askContenders(next - front);
    else this.askThoseBelow(next, shift, longest);
  }

  protected askContenders(count: f64): void {
    this.stage.position.copy(this.contenders, this.contenderCount);
    this.stage.askEachListed(this.contenderCount, count);
  }

  /** Asks for a stride of each contender with fewer observations than this. Returns whether there are any. */
  private askThoseBelow(limit: f64, shift: i32, longest: i32): bool {
    const stage = this.stage;
    const position = stage.position;
    const wanted = stage.count;
    const count = this.samples.count;
    const contenders = this.contenders;
    let size = 0;
    let total: f64 = 0;
    for (let c = 0, end = this.contenderCount; c < end; c++) {
      const id = contenders[c];
      const n = count[id];
      if (n >= limit) continue;
      const stride = longest > 1 ? smaller(limit, nextStop(<i32>n, min(<i32>n >> shift, longest))) - n : 1;
      position[size] = id;
      wanted[size++] = stride;
      total += stride;
    }
    stage.askNobody();
    stage.size = size;
    stage.total = total;
    return size > 0;
  }

  /** Takes those that have been put to rest off the list of contenders. */
  protected dropRested(): void {
    const contenders = this.contenders;
    const restedAt = this.restedAt;
    let size = 0;
    for (let c = 0, end = this.contenderCount; c < end; c++) {
      const id = contenders[c];
      contenders[size] = id;
      size += <i32>(restedAt[id] === 0);
    }
    this.contenderCount = size;
  }
}
