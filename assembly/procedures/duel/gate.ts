// A gate: is one given alternative, the candidate, good enough? It is settled by duels (wealth.ts).
//
// The candidate passes once it has won against every other at the margin δ. Until then, it fails as soon as any other has
// won against it at the margin 0. If one look shows both, it is behind by less than δ, which was allowed: it passes.
//
// Proof. If the best leads the candidate by δ or more, a pass needs that one duel to be won, so the level 1/α is enough.
// If no other is better, a failure needs any one of k − 1 duels to be won, so their level is (k − 1)/α.
//
// Ending. Whatever a rival's lead, one of its two duels has an edge of at least δ/2. That is so beside a baseline too. So the
// candidate takes the baseline's place in `Settings`, and has its small stakes (terms.ts). To pass is to be kept.
import { Reals } from "../../math/columns";
import { Arrivals } from "../../state/arrivals";
import { History } from "../../state/history";
import { BaselineVerdict } from "../../state/open-procedure";
import { Status } from "../../state/procedure";
import { SavedState } from "../../state/saved-state";
import { Settings } from "../../state/settings";
import { Duels } from "./duels";
import { InStep } from "./in-step";

@final
export class Gate extends InStep {
  /** The candidate's duels against the others, and theirs against it. */
  private readonly toPass: Duels;
  private readonly toFail: Duels;
  /** 1 more than the id of the one that made it fail, or 0. */
  private readonly beatenBy: Reals = Reals.zeros(1);

  constructor(settings: Settings) {
    const history = new History(settings.k);
    super(settings, history, false);
    const level = 1 / (1 - settings.confidence);
    const toPass = new Duels(settings, history, level);
    const toFail = new Duels(settings, history, (settings.k - 1) * level);
    toFail.jumps = toPass.jumps;
    this.toPass = toPass;
    this.toFail = toFail;
  }

  private get candidate(): i32 {
    return this.settings.baseline;
  }

  protected learn(arrivals: Arrivals): void {
    this.keep(arrivals);
  }

  protected forgetConclusions(): void {
    this.beatenBy[0] = 0;
    this.toPass.jumps.clear();
    this.toPass.clear();
    this.toFail.clear();
  }

  protected judge(): void {
    if (this.planFirstStage()) return;
    const candidate = this.candidate;
    const contenders = this.contenders;
    // Every duel is brought up to date first, so that an outlier in one counts in all.
    for (let c = 0; c < this.contenderCount; c++) {
      if (contenders[c] === candidate) continue;
      this.toPass.update(0, candidate, contenders[c]);
      this.toFail.update(0, contenders[c], candidate);
    }
    const jump = this.recentJump();
    let winner = -1;
    for (let c = 0; c < this.contenderCount; c++) {
      const id = contenders[c];
      if (id === candidate) continue;
      if (this.toPass.isWon(0, candidate, id, jump)) this.rest(id);
      if (this.toFail.isWon(0, id, candidate, jump) && (winner < 0 || this.meanOf(id) > this.meanOf(winner)))
        winner = id;
    }
    this.dropRested();
    const hasPassed = this.contenderCount === 1;
    if (!hasPassed && winner >= 0) {
      // That is shown at the margin 0, so it holds even where a share means nothing.
      this.loseTo(winner);
      return;
    }
    if (hasPassed) this.end(Status.Complete);
    this.checkPositive(candidate);
  }

  /** Any of the others may then be the best. */
  private loseTo(winner: i32): void {
    this.beatenBy[0] = winner + 1;
    this.restedAt.clear(this.settings.k);
    this.rest(this.candidate);
    this.listContenders();
    this.end(Status.Complete);
  }

  protected plan(): void {
    if (!this.planFirstStage()) this.planRounds(this.samples.count[this.candidate], false);
  }

  private recentJump(): f64 {
    return this.toPass.jumps.recent(max(1, this.taken[this.candidate]));
  }

  declareState(saved: SavedState): void {
    super.declareState(saved);
    saved.scalar("beatenBy", this.beatenBy);
    this.toPass.jumps.declareState(saved);
  }

  /** It names the candidate, unless that has failed. */
  name(): void {
    const winner = <i32>min(this.beatenBy[0], this.settings.k) - 1;
    this.named[0] = winner < 0 ? this.candidate : winner;
    const verdict = winner < 0 ? BaselineVerdict.Kept : BaselineVerdict.Replaced;
    this.baselineVerdict = this.status === Status.Complete ? verdict : BaselineVerdict.Undecided;
  }

  answer(forEach: bool): f64 {
    this.name();
    const named = this.named[0];
    let within: f64 = 0;
    for (let id = 0; id < this.settings.k; id++) {
      if (forEach) this.behindBy[id] = this.toPass.meanLead(named, id);
      this.couldLeadBy[id] = id === named ? NaN : this.marginOver(named, id);
      if (id !== named) within = max(within, this.couldLeadBy[id]);
    }
    return within;
  }

  private marginOver(winner: i32, loser: i32): f64 {
    const settings = this.settings;
    const duels = winner === this.candidate ? this.toPass : this.toFail;
    const isShare = settings.relativeDelta > 0;
    // What is known without a search: the margin that one at rest was beaten at, or the width of the range.
    const width = settings.highest > settings.lowest && !isShare ? settings.highest - settings.lowest : Infinity;
    const known = this.restedAt[loser] > 0 ? min(width, duels.termsOf(winner, loser).target) : width;
    return isShare && this.sawNegative ? known : min(known, duels.leastMargin(winner, loser, 0, this.recentJump()));
  }
}
