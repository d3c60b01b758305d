/** A request is an index, a first replication and a count. */
const FIRST = 1;
const COUNT = 2;
const REQUEST = 3;

/**
 * A stage's calls, round by round: one of each alternative, starting further along each time. So a machine that warms
 * up or slows down treats all alike. It is a cursor that can be used again, since a stage may have only one call.
 */
export class Rounds {
  /** The call that `advance` has moved to. */
  index: number = 0;
  replication: number = 0;
  /** The requests that have not run out, end to end. */
  private requests: number[] = [];
  private length: number = 0;
  private at: number = 0;
  private leftInRound: number = 0;
  private round: number = -1;
  /** The round in which some request next runs out. */
  private nextEnd: number = 0;

  /** With a random order: how many rounds have started, over all the stages. */
  started: number = 0;

  /** @param uniform Gives each round a random order instead. It returns the same number for the same round and draw. */
  constructor(private readonly uniform?: (round: number, draw: number) => number) {}

  /** Starts before the first call of a stage. `fill` writes its requests, and returns how many numbers they are. */
  restart(fill: (requests: number[]) => number): this {
    this.length = fill(this.requests);
    this.leftInRound = 0;
    this.round = -1;
    this.nextEnd = 0;
    return this;
  }

  /** Another cursor at the same call. */
  copy(): Rounds {
    return Object.assign(new Rounds(), this, { requests: this.requests.slice(0, this.length) });
  }

  /** Returns false when there are no more. */
  advance(): boolean {
    if (this.leftInRound === 0 && !this.startRound()) return false;
    const { requests, at } = this;
    this.index = requests[at];
    this.replication = requests[at + FIRST] + this.round;
    this.at = at + REQUEST === this.length ? 0 : at + REQUEST;
    this.leftInRound--;
    return true;
  }

  private startRound(): boolean {
    if (++this.round >= this.nextEnd) this.dropEnded();
    if (this.length === 0) return false;
    const size = (this.length / REQUEST) | 0;
    this.leftInRound = size;
    this.at = size === 1 ? 0 : REQUEST * (((this.requests[FIRST] + this.round) % size) | 0);
    if (this.uniform) this.shuffle(size, this.uniform);
    return true;
  }

  private shuffle(size: number, uniform: (round: number, draw: number) => number): void {
    const { requests } = this;
    for (let n = size - 1; n > 0; n--) {
      const [a, b] = [REQUEST * n, REQUEST * Math.floor((n + 1) * uniform(this.started, n))];
      for (let c = 0; c < REQUEST; c++) [requests[a + c], requests[b + c]] = [requests[b + c], requests[a + c]];
    }
    this.started++;
  }

  private dropEnded(): void {
    const { requests, round, length } = this;
    let kept = 0;
    let nextEnd = Number.MAX_SAFE_INTEGER;
    for (let r = 0; r < length; r += REQUEST) {
      const count = requests[r + COUNT];
      if (count <= round) continue;
      if (count < nextEnd) nextEnd = count;
      if (kept < r) for (let n = 0; n < REQUEST; n++) requests[kept + n] = requests[r + n];
      kept += REQUEST;
    }
    this.length = kept;
    this.nextEnd = kept > 0 ? nextEnd : 0;
  }
}
