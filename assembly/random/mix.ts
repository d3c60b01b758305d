/** SplitMix64, used to turn seeds and counters into unrelated bits. */
export class Mix {
  /** Word number `counter` of the sequence that `key` starts. */
  @inline
  static word(key: u64, counter: u64): u64 {
    let z = key + (counter + 1) * 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }

  /** The key of one numbered stream under a user's seed. Both are whole numbers. */
  @inline
  static key(seed: f64, stream: f64): u64 {
    return Mix.word(Mix.word(0, <u64>(<i64>seed)), <u64>(<i64>stream));
  }

  /** On [0, 1), with 53 bits. */
  @inline
  static uniform(word: u64): f64 {
    return <f64>(<i64>(word >> 11)) / 9007199254740992.0;
  }
}
