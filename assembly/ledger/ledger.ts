import { Statistic, Summaries } from "../analysis/summaries";
import { MOST_TRACED, Traces } from "../analysis/traces";
import { Indices, Reals } from "../math/columns";
import { OpenProcedure } from "../state/open-procedure";
import { Procedure, Status } from "../state/procedure";

/** The columns, by id, that the host reads and, to load a checkpoint, writes. `summaries` has more. */
export enum Column {
  /** The total of observations at its elimination, or 0. */
  EliminatedAt = 0,
  /** 1 if its first stage had no variance. */
  Flat = 1,
  // Over the stage under way. Sums are of differences from the alternative's origin.
  StageCount = 2,
  StageSum = 3,
  StageSquares = 4,
  Owed = 5,
  /** 1 if it was withdrawn. It leaves the survivors when the stage ends. */
  Withdrawn = 6,
  Length = 7,
}

/** Offsets into `Ledger.scalars`. */
export enum Scalar {
  Observations = 0,
  Shift = 1,
  Notes = 2,
  Length = 3,
}

/**
 * Drives a procedure with a user's observations, which arrive one at a time and in any order across
 * alternatives. Each is folded into its alternative's statistics, so a stage of any size takes O(k)
 * memory. Values are taken relative to the alternative's first (its origin), and reach the procedure
 * relative to one of the origins (the shift), so outputs near 1e9 with unit noise lose nothing.
 */
@final
export class Ledger {
  readonly scalars: Reals = Reals.zeros(Scalar.Length);
  private readonly table: Reals;
  private readonly k: i32;
  /** Requests of this stage that are not yet met. */
  private open: i32 = 0;
  /** Survivors that were withdrawn in this stage. */
  private leaving: i32 = 0;
  private stamped: i32 = 0;

  constructor(
    readonly procedure: Procedure,
    private readonly summaries: Summaries,
    /** Of many alternatives, the first few are followed from the start. */
    private readonly firstTraces: Traces,
    /** The survivors are followed from when they are few enough. */
    private readonly lastTraces: Traces,
  ) {
    this.k = procedure.settings.k;
    this.table = Reals.zeros(Column.Length * procedure.settings.k);
    procedure.start();
    if (this.k > MOST_TRACED) for (let id = 0; id < MOST_TRACED; id++) firstTraces.follow(id);
    this.openStage();
  }

  @inline
  column(column: Column): Reals {
    return this.table.from(column * this.k);
  }

  @inline
  private get openProcedure(): OpenProcedure {
    return changetype<OpenProcedure>(this.procedure);
  }

  @inline
  private idAt(request: i32): i32 {
    return this.procedure.survivors.id[this.procedure.stage.positionAt(request)];
  }

  /** Writes an id, a first replication and a count for each request: what is still open of it, or the `whole`. */
  listRequests(out: Reals, whole: bool): i32 {
    if (this.procedure.status !== Status.Running) return 0;
    let length = 0;
    for (let r = 0; r < this.procedure.stage.size; r++) {
      const id = this.idAt(r);
      const owed = this.column(Column.Owed)[id];
      if (owed === 0 && !whole) continue;
      out[length++] = id;
      out[length++] = this.summaries.column(Statistic.Count)[id] - (whole ? this.column(Column.StageCount)[id] : 0);
      out[length++] = whole ? this.procedure.stage.countAt(r) : owed;
    }
    return length;
  }

  /** Takes out a survivor that still owes an observation. Returns false, and changes nothing, if it is the last. */
  withdraw(id: i32): bool {
    const mayLeave = this.procedure.isOpen
      ? this.openProcedure.withdraw(id)
      : this.leaving + 1 < this.procedure.survivors.size;
    if (!mayLeave) return false;
    this.leaving++;
    this.column(Column.Withdrawn)[id] = 1;
    this.column(Column.Owed)[id] = 0;
    if (--this.open === 0) this.closeStage();
    return true;
  }

  /** The stage becomes one that never asked for them. What they gave of it counts only as spent. */
  private removeWithdrawn(): void {
    const procedure = this.procedure;
    const survivors = procedure.survivors;
    for (let p = 0; p < survivors.size; p++) {
      const id = survivors.id[p];
      if (this.column(Column.Withdrawn)[id] === 0) continue;
      procedure.observations += this.column(Column.StageCount)[id];
      this.clearStage(id);
      survivors.drop(p);
    }
    survivors.compact();
    procedure.stage.askEveryone(survivors.size, procedure.stage.each);
    procedure.afterWithdrawal();
  }

  @inline
  private clearStage(id: i32): void {
    this.column(Column.StageCount)[id] = 0;
    this.column(Column.StageSum)[id] = 0;
    this.column(Column.StageSquares)[id] = 0;
  }

  /** Takes an owed observation, with larger being better. Refuses one that is ahead of its turn. */
  record(id: i32, replication: f64, value: f64): bool {
    const before = this.summaries.column(Statistic.Count)[id];
    if (replication !== before) return false;
    const x = this.note(id, replication, value);
    const stage = this.procedure.stage;
    if (stage.rows !== null && this.procedure.samples.n === 0) stage.row(id)[<i32>before] = x;
    this.addToStage(id, x);
    const owed = this.column(Column.Owed);
    owed[id] -= 1;
    if (owed[id] === 0 && --this.open === 0) this.closeStage();
    return true;
  }

  /** Returns the value less the origin. */
  @inline
  private note(id: i32, replication: f64, value: f64): f64 {
    const x = this.summaries.add(id, value);
    this.firstTraces.add(id, replication, x);
    this.lastTraces.add(id, replication, x);
    this.scalars[Scalar.Observations] += 1;
    if (this.procedure.isOpen) this.openProcedure.observe(id, value);
    return x;
  }

  /** For an open procedure: takes an alternative's next observation, asked for or not. Call `reopen` after the last. */
  give(id: i32, value: f64): void {
    this.note(id, this.summaries.column(Statistic.Count)[id], value);
  }

  /** Gives up the stage under way, and has an open procedure judge all that is in hand. */
  reopen(): void {
    for (let id = 0; id < this.k; id++) this.clearStage(id);
    this.column(Column.Owed).clear(this.k);
    this.openProcedure.reopen();
    this.openStage();
  }

  /** Welford's update. */
  @inline
  private addToStage(id: i32, x: f64): void {
    const own = this.table.from(id);
    const k = this.k;
    const n = own[Column.StageCount * k];
    const sum = own[Column.StageSum * k];
    if (n > 0) {
      const gap = x * n - sum;
      own[Column.StageSquares * k] += (gap * gap) / (n * (n + 1));
    }
    own[Column.StageSum * k] = sum + x;
    own[Column.StageCount * k] = n + 1;
  }

  private closeStage(): void {
    const procedure = this.procedure;
    const stage = procedure.stage;
    if (this.leaving > 0 && !procedure.isOpen) this.removeWithdrawn();
    if (procedure.samples.n === 0) this.closeFirstStage();
    const shift = this.scalars[Scalar.Shift];
    for (let r = 0; r < stage.size; r++) {
      const id = this.idAt(r);
      // An open procedure has had each observation already.
      if (!procedure.isOpen) {
        stage.sum[r] =
          this.column(Column.StageSum)[id] + stage.countAt(r) * (this.summaries.column(Statistic.Origin)[id] - shift);
        stage.squares[r] = this.column(Column.StageSquares)[id];
      }
      this.clearStage(id);
    }
    if (procedure.wantsRound) stage.offer.offerOffsets(stage.size);
    procedure.advance();
    const survivors = procedure.survivors;
    for (; this.stamped < survivors.eliminatedCount; this.stamped++) {
      this.column(Column.EliminatedAt)[survivors.eliminated[this.stamped]] = procedure.observations;
    }
    this.openStage();
  }

  private closeFirstStage(): void {
    let shift = -Infinity;
    for (let id = 0; id < this.k; id++) {
      if (this.column(Column.Withdrawn)[id] !== 0) continue;
      const origin = this.summaries.column(Statistic.Origin)[id];
      if (this.procedure.centresNearZero ? abs(origin) < abs(shift) : origin > shift) shift = origin;
      this.column(Column.Flat)[id] = <f64>(
        (this.procedure.stage.each > 1 && this.summaries.column(Statistic.Squares)[id] === 0)
      );
    }
    this.scalars[Scalar.Shift] = shift;
    this.procedure.shift = shift;
    const stage = this.procedure.stage;
    if (stage.rows === null) return;
    for (let id = 0; id < this.k; id++) stage.rowOrigin[id] = this.summaries.column(Statistic.Origin)[id] - shift;
  }

  private openStage(): void {
    const procedure = this.procedure;
    this.scalars[Scalar.Notes] = procedure.notes;
    this.open = 0;
    this.leaving = 0;
    if (procedure.status !== Status.Running) return;
    if (this.lastTraces.size === 0 && procedure.countContenders() <= MOST_TRACED) this.traceSurvivors();
    for (let r = 0; r < procedure.stage.size; r++) {
      const id = this.idAt(r);
      const withdrawn = this.column(Column.Withdrawn)[id] !== 0;
      this.leaving += <i32>withdrawn;
      const owed = withdrawn ? 0 : procedure.stage.countAt(r) - this.column(Column.StageCount)[id];
      this.column(Column.Owed)[id] = owed;
      this.open += <i32>(owed > 0);
    }
  }

  private traceSurvivors(): void {
    const ids = this.procedure.contenderIds();
    const size = this.procedure.countContenders();
    let from: f64 = 0;
    for (let p = 0; p < size; p++) from = max(from, this.summaries.column(Statistic.Count)[ids[p]]);
    this.lastTraces.restart(from);
    for (let p = 0; p < size; p++) this.lastTraces.follow(ids[p]);
  }

  /** Loading, step 1, once the columns are written: removes the eliminated, and restores the counts. */
  loadSurvivors(): void {
    const procedure = this.procedure;
    const survivors = procedure.survivors;
    for (let id = 0; id < this.k; id++) {
      const settled = this.summaries.column(Statistic.Count)[id] - this.column(Column.StageCount)[id];
      procedure.observations += settled;
      if (!procedure.samples.even) procedure.samples.count[id] = settled;
      if (this.column(Column.EliminatedAt)[id] > 0) survivors.drop(id);
      else if (procedure.isOpen) this.restoreOpenCount(id);
      else procedure.samples.n = settled;
    }
    survivors.compact();
    this.stamped = survivors.eliminatedCount;
  }

  private restoreOpenCount(id: i32): void {
    this.openProcedure.restoreCount(
      id,
      this.summaries.column(Statistic.Count)[id],
      this.column(Column.Withdrawn)[id] !== 0,
    );
  }

  /** Loading, step 2, once the rule's own state is written. Returns whether the stage under way fits it. */
  loadStage(): bool {
    const procedure = this.procedure;
    procedure.shift = this.scalars[Scalar.Shift];
    if (procedure.samples.n > 0) procedure.resume();
    procedure.notes = <i32>this.scalars[Scalar.Notes];
    this.column(Column.Owed).clear(this.k);
    this.openStage();
    let pending = this.scalars[Scalar.Observations] - procedure.observations;
    if (procedure.status !== Status.Running) return pending === 0;
    for (let r = 0; r < procedure.stage.size; r++) {
      if (this.column(Column.Owed)[this.idAt(r)] < 0) return false;
      pending -= this.column(Column.StageCount)[this.idAt(r)];
    }
    return pending === 0 && this.open > 0;
  }

  /** Writes the ids of the `count` survivors with the largest means so far, best first. */
  rank(count: i32, out: Indices): void {
    const survivors = this.procedure.survivors;
    const order = this.procedure.order;
    const shift = this.scalars[Scalar.Shift];
    for (let p = 0; p < survivors.size; p++) {
      const id = survivors.id[p];
      const n = this.summaries.column(Statistic.Count)[id];
      const sum = this.summaries.column(Statistic.Sum)[id] + n * (this.summaries.column(Statistic.Origin)[id] - shift);
      order.leaves[p] = n > 0 && this.column(Column.Withdrawn)[id] === 0 ? -sum / n : f64.MAX_VALUE;
    }
    order.build(survivors.size);
    for (let i = 0; i < count; i++) out[i] = survivors.id[order.pop()];
  }
}
