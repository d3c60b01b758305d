// Every time that was taken, with its round. Only the times of one round can be compared, since the machine drifts.

/** Two alternatives' times in one round. */
export type Meeting = readonly [first: number, second: number];

export class TimeSheet {
  /** By index: its times, and the round of each, counted from 0. */
  readonly times: number[][];
  private readonly rounds: number[][];

  constructor(k: number) {
    this.times = Array.from({ length: k }, () => []);
    this.rounds = Array.from({ length: k }, () => []);
  }

  add(index: number, round: number, seconds: number): void {
    this.times[index].push(seconds);
    this.rounds[index].push(round);
  }

  /** Whether nobody has come back after missing a round. */
  get isAligned(): boolean {
    return this.rounds.every((rounds) => (rounds.at(-1) ?? -1) === rounds.length - 1);
  }

  /** For each round that both were in, in order. */
  meetings(first: number, second: number): Meeting[] {
    const { times, rounds } = this;
    const found: Meeting[] = [];
    let m = 0;
    for (const [n, round] of rounds[first].entries()) {
      while (rounds[second][m] < round) m++;
      if (rounds[second][m] === round) found.push([times[first][n], times[second][m]]);
    }
    return found;
  }

  /** The first's total time over the second's, in the rounds that both were in. NaN if there were none. */
  ratio(first: number, second: number): number {
    const meetings = this.meetings(first, second);
    const total = (side: 0 | 1): number => meetings.reduce((sum, meeting) => sum + meeting[side], 0);
    return total(0) / total(1);
  }
}
