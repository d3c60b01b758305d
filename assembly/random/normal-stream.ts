import { Singles } from "../math/columns";
import { Mix } from "./mix";
import { LAYERS, WIDTHS, Ziggurat } from "./ziggurat";

const FIRST_BLOCK: i32 = 32;
const LARGEST_BLOCK: i32 = 1024;
/** A vector with a rejected lane is set aside as its four words, its address and its accepted lanes. */
const REJECT_BYTES: usize = 24;

class Lanes {
  @inline
  static rotate(x: v128, bits: i32): v128 {
    return v128.or(i32x4.shl(x, bits), i32x4.shr_u(x, 32 - bits));
  }

  /** The ziggurat's entries for two words. */
  @inline
  static layers(words: i64): v128 {
    const low = v128.load64_zero((<usize>words & (LAYERS - 1)) << 3, WIDTHS);
    return v128.load64_lane(<usize>(words >>> 29) & ((LAYERS - 1) << 3), low, 1, WIDTHS);
  }
}

/** Standard normals for `evaluate`: four lanes of xoshiro128++ (Blackman and Vigna) through a ziggurat. */
@final
export class NormalStream {
  private readonly ziggurat: Ziggurat = new Ziggurat();
  private readonly state: usize = heap.alloc(64);
  private readonly rejects: usize = heap.alloc(REJECT_BYTES * (LARGEST_BLOCK >> 2));
  private readonly buffer: usize;
  private next: i32 = 0;
  private end: i32 = 0;
  private block: i32 = FIRST_BLOCK;

  /** @param most The most variates that one `take` will ask for. */
  constructor(most: i32) {
    const bytes = (<usize>(max(most, LARGEST_BLOCK) + 16)) << 2;
    this.buffer = heap.alloc(bytes);
    // A spare lane may read one past the end, and must find a number there.
    memory.fill(this.buffer, 0, bytes);
  }

  /** What follows depends on these two numbers alone. */
  restart(seed: f64, replication: f64): void {
    this.ziggurat.restart(Mix.key(seed, replication));
    for (let i: usize = 0; i < 8; i++) store<u64>(this.state + 8 * i, this.ziggurat.word());
    this.next = 0;
    this.end = 0;
    this.block = FIRST_BLOCK;
  }

  /** How many variates `peek` last had ready, less those skipped since. */
  @inline
  get available(): i32 {
    return this.end - this.next;
  }

  /** At least `count` variates, which stay in the stream. Valid until the next call. */
  @inline
  peek(count: i32): Singles {
    if (count > this.available) this.refill(count);
    return changetype<Singles>(this.buffer).from(this.next);
  }

  @inline
  skip(count: i32): void {
    this.next += count;
  }

  @inline
  take(count: i32): Singles {
    const normals = this.peek(count);
    this.skip(count);
    return normals;
  }

  /** On [0, 1), independent of the normals. */
  uniform(): f64 {
    return Mix.uniform(this.ziggurat.word());
  }

  /** Blocks start small for short replications, and hold a whole number of takes, to waste little. */
  private refill(count: i32): void {
    const size = (max(1, this.block / count) * count + 3) & ~3;
    this.block = min(2 * this.block, LARGEST_BLOCK);
    this.next = 0;
    this.end = size;
    for (let first = 0; first < size; first += LARGEST_BLOCK) {
      const from = this.buffer + ((<usize>first) << 2);
      this.settleRejects(this.propose(from, from + ((<usize>min(size - first, LARGEST_BLOCK)) << 2)));
    }
  }

  /** Fills the range with the ziggurat's first points; returns the end of the rejects. */
  private propose(from: usize, to: usize): usize {
    const state = this.state;
    let s0 = v128.load(state);
    let s1 = v128.load(state, 16);
    let s2 = v128.load(state, 32);
    let s3 = v128.load(state, 48);
    let reject = this.rejects;
    let at = from;
    do {
      const words = i32x4.add(Lanes.rotate(i32x4.add(s0, s3), 7), s0);
      const carried = i32x4.shl(s1, 9);
      s2 = v128.xor(s2, s0);
      s3 = v128.xor(s3, s1);
      s1 = v128.xor(s1, s2);
      s0 = v128.xor(s0, s3);
      s2 = v128.xor(s2, carried);
      s3 = Lanes.rotate(s3, 11);

      const low = Lanes.layers(i64x2.extract_lane(words, 0));
      const high = Lanes.layers(i64x2.extract_lane(words, 1));
      const x = f32x4.mul(f32x4.convert_i32x4_s(words), v128.shuffle<f32>(low, high, 0, 2, 4, 6));
      const accepted = i32x4.bitmask(f32x4.lt(f32x4.mul(x, x), v128.shuffle<f32>(low, high, 1, 3, 5, 7)));
      v128.store(at, x);
      if (accepted !== 15) {
        v128.store(reject, words);
        store<usize>(reject, at, 16);
        store<i32>(reject, accepted, 20);
        reject += REJECT_BYTES;
      }
      at += 16;
    } while (at < to);
    v128.store(state, s0);
    v128.store(state, s1, 16);
    v128.store(state, s2, 32);
    v128.store(state, s3, 48);
    return reject;
  }

  private settleRejects(end: usize): void {
    for (let reject = this.rejects; reject < end; reject += REJECT_BYTES) {
      for (let lanes = ~load<i32>(reject, 20) & 15; lanes !== 0; lanes &= lanes - 1) {
        const offset = (<usize>ctz(lanes)) << 2;
        store<f32>(load<usize>(reject, 16) + offset, <f32>this.ziggurat.settle(load<i32>(reject + offset)));
      }
    }
  }
}
