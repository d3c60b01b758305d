/**
 * A stage's calls, round by round: one of each alternative, starting further along each time. So a machine that warms
 * up or slows down treats all alike. It is a cursor, since a generator costs as much as a call.
 */
export class Rounds {
  /** The call that `advance` has moved to. */
  index: number = 0;
  replication: number = 0;
  private at: number = 0;
  private leftInRound: number = 0;

  /** @param requests An index, a first replication and a count for each, end to end. It is used up. */
  constructor(private readonly requests: number[]) {}

  /** Returns false when there are no more. */
  advance(): boolean {
    const { requests } = this;
    if (this.leftInRound === 0 && !this.startRound()) return false;
    this.index = requests[this.at];
    this.replication = requests[this.at + 1]++;
    requests[this.at + 2]--;
    this.at = this.at + 3 === requests.length ? 0 : this.at + 3;
    this.leftInRound--;
    return true;
  }

  private startRound(): boolean {
    const { requests } = this;
    let length = 0;
    for (let r = 0; r < requests.length; r += 3) {
      if (requests[r + 2] === 0) continue;
      requests[length++] = requests[r];
      requests[length++] = requests[r + 1];
      requests[length++] = requests[r + 2];
    }
    if (length === 0) return false;
    if (length < requests.length) requests.length = length;
    this.leftInRound = length / 3;
    this.at = 3 * (requests[1] % this.leftInRound);
    return true;
  }
}
