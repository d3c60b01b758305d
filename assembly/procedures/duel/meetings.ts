// Duels in rounds, for timings. A machine's speed drifts, and only the runs of one round share it. So a rival that is called
// back does not catch up alone. It takes fresh rounds beside the leader, and a duel uses only the rounds that both were in.
//
// Proof. Let Fₜ be all that happened before round t, with the machine's state in that round. Who is in the round is fixed
// before it. Suppose that, given Fₜ, the lead Xᵢₜ + gᵢ − X_bₜ of paired.ts is symmetric about 0: drift adds the same to both
// outputs, or multiplies both by the same if the margin is a share. Let the stake be 0 in a round that either misses.
// Every stake is then known before its round, so the wealth is a supermartingale in t, and Ville's inequality applies
// as before. Between two copies of one thing, a random order within the round makes the lead symmetric under any drift.
//
// The shared rounds of a pair are copied side by side, so that Lead and Wealth read them as they read replications.
import { Arrivals } from "../../state/arrivals";
import { History } from "../../state/history";

/** How far one pair's shared rounds have been copied. */
@unmanaged
@final
class Meeting {
  /** 1 more than each id, or 0 if it has not started. */
  winner: i32 = 0;
  loser: i32 = 0;
  /** The next round to look at, and how many were shared before it. */
  round: i32 = 0;
  shared: i32 = 0;
}

@final
export class Meetings {
  /** For the duel at place p: the winner's outputs in row 2p, and the loser's in row 2p + 1. */
  readonly copies: History;
  /** By id: its output in each round, or NaN in one that it missed. */
  private readonly table: History;
  private readonly meetings: usize;
  /** The first round of the stage under way, and the number of rounds that have begun. */
  private first: i32 = 0;
  private begun: i32 = 0;

  constructor(k: i32, places: i32) {
    const bytes = <usize>places * offsetof<Meeting>();
    this.copies = new History(2 * places);
    this.table = new History(k);
    this.meetings = heap.alloc(bytes);
    memory.fill(this.meetings, 0, bytes);
  }

  /** What is observed from now on belongs to new rounds. */
  endStage(): void {
    this.first = this.begun;
  }

  note(arrivals: Arrivals): void {
    const table = this.table;
    for (let run = 0, n = 0; run < arrivals.runs; run++) {
      const id = arrivals.ids[run];
      while (table.lengthOf(id) < this.first) table.append(id, NaN);
      for (const end = n + arrivals.lengths[run]; n < end; n++) table.append(id, arrivals.values[n]);
      this.begun = max(this.begun, table.lengthOf(id));
    }
  }

  /** Brings a pair's copies up to date, and returns how many rounds they hold. */
  share(place: i32, winner: i32, loser: i32): i32 {
    const table = this.table;
    const copies = this.copies;
    const meeting = changetype<Meeting>(this.meetings + <usize>place * offsetof<Meeting>());
    if (meeting.winner !== winner + 1 || meeting.loser !== loser + 1) {
      meeting.winner = winner + 1;
      meeting.loser = loser + 1;
      meeting.round = 0;
      meeting.shared = 0;
    }
    for (const end = min(table.lengthOf(winner), table.lengthOf(loser)); meeting.round < end; meeting.round++) {
      const x = table.valueAt(winner, meeting.round);
      const y = table.valueAt(loser, meeting.round);
      if (Number.isNaN(x + y)) continue;
      copies.write(2 * place, meeting.shared, x);
      copies.write(2 * place + 1, meeting.shared++, y);
    }
    return meeting.shared;
  }
}
