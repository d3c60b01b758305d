// The random numbers given to users' simulators. They are pure functions of their coordinates,
// so calls in flight share no state, and a resumed run needs none saved.
import { Mix } from "./mix";

// One call asks for its seed and then for its draws, so the keys of the last coordinates are kept.
let lastSeed: f64 = NaN;
let lastIndex: f64 = NaN;
let lastReplication: f64 = NaN;
let seedKey: u64 = 0;
let streamKey: u64 = 0;
let callKey: u64 = 0;

function moveTo(seed: f64, index: f64, replication: f64): void {
  if (seed !== lastSeed) seedKey = Mix.word(0, <u64>(<i64>seed));
  streamKey = Mix.word(seedKey, <u64>(<i64>index));
  callKey = Mix.word(streamKey, <u64>(<i64>replication));
  lastSeed = seed;
  lastIndex = index;
  lastReplication = replication;
}

function wordAt(seed: f64, index: f64, replication: f64, draw: f64): u64 {
  if (replication !== lastReplication || index !== lastIndex || seed !== lastSeed) moveTo(seed, index, replication);
  return Mix.word(callKey, <u64>(<i64>draw));
}

export function uniformAt(seed: f64, index: f64, replication: f64, draw: f64): f64 {
  return Mix.uniform(inline.always(wordAt(seed, index, replication, draw)));
}

/** Box–Muller in double precision. Tails reach 8.5σ. */
export function normalAt(seed: f64, index: f64, replication: f64, draw: f64): f64 {
  const word = inline.always(wordAt(seed, index, replication, draw));
  const radius = sqrt(-2 * Math.log(1 - Mix.uniform(word)));
  return radius * Math.sin(Math.PI * (Mix.uniform(Mix.word(word, 0)) - 0.5));
}

/**
 * A 32-bit seed for simulators with a generator of their own. It is a keyed permutation of the
 * replication, so one alternative never meets the same seed twice.
 */
export function seedAt(seed: f64, index: f64, replication: f64): f64 {
  inline.always(moveTo(seed, index, replication));
  const key = streamKey;
  return <f64>scramble(scramble(<u32>(<i64>replication) + <u32>key) ^ <u32>(key >> 32));
}

function scramble(bits: u32): u32 {
  let x = (bits ^ (bits >> 16)) * 0x85ebca6b;
  x = (x ^ (x >> 13)) * 0xc2b2ae35;
  return x ^ (x >> 16);
}
