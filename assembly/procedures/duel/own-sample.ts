// One alternative in the unpaired rule. Its observations come in blocks, and the stakes stand through a block. So an
// observation costs three sums, and the bounds are worked out once a block. That only skips looks, so it is safe.
import { keepTouched, touch } from "../../math/cache";
import { Indices, Reals } from "../../math/columns";
import { larger, Pair, smaller } from "../../math/pair";
import { Bounds, FAR, steadyReach, WILD } from "./bounds";
import { FIRST_OUTLIER, jumpVariance, OUTLIER, standardErrors } from "./lead";
import { EQUAL_FOR, UNSEEN_SWINGS } from "./wealth";

/** Bets start after this many observations. */
export const FIRST_BET: f64 = 3;
/** A variance with d degrees of freedom is taken as 1 + this/d times larger. */
const SMALL_SAMPLE: f64 = 6;
/** A sample variance between these multiples of the usual one borrows from that. */
const MOST_BELOW_USUAL: f64 = 0.02;
const MOST_ABOVE_USUAL: f64 = 3;
/** This many standard errors of a skewness are put down to noise. */
const SKEW_NOISE: f64 = 0.3;
/** A constant is staked on as if its standard deviation were this share of the margin, or of its own size. */
const LEAST_DEVIATION: f64 = 1e-3;
const LEAST_PRECISION: f64 = 1e-14;

/** Every field is a number, so that a checkpoint can hold it as a row. */
@unmanaged
@final
export class OwnSample extends Bounds {
  /** Over the block under way, of differences from the origin: the count and the sum; the squares and the cubes. */
  private countAndSum: v128 = f64x2.splat(0);
  private squaresAndCubes: v128 = f64x2.splat(0);
  /** The same, over the blocks that are closed. */
  n: f64 = 0;
  private sum: f64 = 0;
  private squareSum: f64 = 0;
  private cubeSum: f64 = 0;
  /** Its first observation. */
  private origin: f64 = 0;
  /** The mean when the block began, less the origin. A value that is less than `calm` from it needs no second look. */
  private centre: f64 = 0;
  private calm: f64 = 0;
  /** How many more the block is to have. */
  left: f64 = 0;
  /** A cautious variance, for stakes and plans, and the standard error that goes with it. */
  variance: f64 = 0;
  error: f64 = 0;
  /** By how much its wildest value was beyond `OUTLIER` standard deviations. */
  private ownJump: f64 = 0;
  /** 1 once an output has been other than 0 or 1, or it has been taken for a constant. */
  notBinary: f64 = 0;
  /** That of the range which the stakes allow for, or 0. */
  private width: f64 = 0;

  @inline
  start(): void {
    changetype<Reals>(this).clear(SAMPLE_LENGTH);
    this.startBounds();
    this.calm = -1;
  }

  @inline
  get mean(): f64 {
    return this.origin + this.centre;
  }

  /** With the block under way. */
  get latestMean(): f64 {
    return this.origin + (this.sum + Pair.second(this.countAndSum)) / max(1, this.n + Pair.first(this.countAndSum));
  }

  @inline
  get squares(): f64 {
    return larger(0, this.squareSum - this.sum * this.centre);
  }

  /** Outputs that have never varied may yet, in a rare event. Without a range, no bet is made on them for a while. */
  @inline
  isBlank(range: f64): bool {
    return this.squareSum === 0 && range === 0 && this.n < EQUAL_FOR;
  }

  /** Whether it has always been 0, or always 1, for as long as a constant is waited on. */
  @inline
  get isStuckBit(): bool {
    return this.notBinary === 0 && this.squareSum === 0 && this.n >= EQUAL_FOR;
  }

  /** 0/1 outputs are bounded without being told. */
  @inline
  private widthWith(range: f64): f64 {
    return range > 0 ? range : 1 - this.notBinary;
  }

  /** Starts a block, with stakes for means that are this far below the upper bound and above the lower. */
  @inline
  open(size: f64, edges: v128, range: f64): void {
    this.left = size;
    this.width = this.widthWith(range);
    if (this.n < FIRST_BET || this.isBlank(range)) this.stakes = f64x2.splat(0);
    else this.stakeFor(edges, this.variance, this.width);
    if (this.n === 0 || (range === 0 && this.notBinary === 0)) this.calm = -1;
    else if (range > 0 || this.n < FIRST_BET) this.calm = FAR;
    else this.calm = smaller(WILD / Pair.greatest(this.stakes), OUTLIER * sqrt(this.variance));
  }

  /** Adds the values from one place up to another, but stops at any that needs `addWithCare`. Returns the place where it stopped. */
  @inline
  addCalm(values: Reals, from: i32, end: i32): i32 {
    const origin = this.origin;
    const centre = this.centre;
    const calm = this.calm;
    let sum = Pair.second(this.countAndSum);
    let squares = Pair.first(this.squaresAndCubes);
    let cubes = Pair.second(this.squaresAndCubes);
    let n = from;
    do {
      const x = values[n] - origin;
      if (abs(x - centre) > calm) break;
      sum += x;
      squares += x * x;
      cubes += x * x * x;
    } while (++n < end);
    this.countAndSum = Pair.of(Pair.first(this.countAndSum) + (n - from), sum);
    this.squaresAndCubes = Pair.of(squares, cubes);
    return n;
  }

  @inline
  private addToBlock(x: f64): void {
    const powers = Pair.of(1, x);
    this.countAndSum = f64x2.add(this.countAndSum, powers);
    this.squaresAndCubes = f64x2.add(this.squaresAndCubes, Pair.times(powers, x * x));
  }

  /** For the first values, those that may all be 0 or 1, and outliers. Returns by how much it is one. */
  addWithCare(value: f64, sign: f64): f64 {
    if (this.n + Pair.first(this.countAndSum) === 0) this.origin = value;
    const x = value - this.origin;
    const isBinary = value === 0 || value === sign;
    if (!isBinary) this.notBinary = 1;
    if (this.n < FIRST_BET || (isBinary && this.notBinary === 0)) {
      this.addToBlock(x);
      return 0;
    }
    this.settleAlone(this.width, x, x - this.centre);
    this.fold(Pair.of(1, x), Pair.of(x * x, x * x * x));
    const jump = this.n > FIRST_OUTLIER ? max(0, abs(x - this.centre) - OUTLIER * sqrt(this.variance)) : 0;
    this.ownJump = max(this.ownJump, jump);
    return jump;
  }

  @inline
  private fold(countAndSum: v128, squaresAndCubes: v128): void {
    this.n += Pair.first(countAndSum);
    this.sum += Pair.second(countAndSum);
    this.squareSum += Pair.first(squaresAndCubes);
    this.cubeSum += Pair.second(squaresAndCubes);
  }

  /** Ends the block, whether or not it is full. Call `estimateVariance` next. */
  @inline
  close(logLevels: v128): void {
    const countAndSum = this.countAndSum;
    this.settle(
      this.stakes,
      this.width,
      Pair.first(countAndSum),
      Pair.second(countAndSum),
      Pair.first(this.squaresAndCubes),
    );
    this.tighten(logLevels);
    this.fold(countAndSum, this.squaresAndCubes);
    this.countAndSum = f64x2.splat(0);
    this.squaresAndCubes = f64x2.splat(0);
    this.left = 0;
  }

  /**
   * @param margin The option `within`, in the outputs' units.
   * @param usual The other alternatives' variance, which is worth this many `degrees` of freedom if this one's is like it.
   */
  @inline
  estimateVariance(range: f64, margin: f64, usual: f64, degrees: f64): void {
    const each = 1 / larger(1, this.n);
    this.centre = this.sum * each;
    const width = this.widthWith(range);
    const squares = this.squares;
    const own = this.n - 1;
    const isAlike = width === 0 && squares < MOST_ABOVE_USUAL * own * usual && squares > MOST_BELOW_USUAL * own * usual;
    const borrowed = isAlike ? degrees : 0;
    const eachDegree = 1 / larger(1, own + borrowed);
    const least = larger(LEAST_DEVIATION * margin, LEAST_PRECISION * abs(this.origin)) + 1e-120;
    const sampled = (squares + borrowed * usual) * eachDegree * (1 + SMALL_SAMPLE * eachDegree);
    this.variance = sampled + UNSEEN_SWINGS * width * width * each + least * least;
    this.error = sqrt(this.variance * each);
  }

  /** The lower bound was found for fewer alternatives, perhaps. `close` finds it again. */
  forgetLowerBound(): void {
    this.least = f64x2.replace_lane(this.least, 1, FAR);
  }

  /** The wealth's own upper bound, which `bound` can only raise. */
  @inline
  get leastUpperBound(): f64 {
    return this.origin + Pair.first(this.least);
  }

  /** How far the upper wealth's logarithm is from ruling out a mean this high. */
  @inline
  lackingAt(level: f64, logLevel: f64): f64 {
    return this.lacking(level - this.origin, logLevel);
  }

  /**
   * The upper bound if `side` is 1, and the lower if it is −1. The wealth carries the proof, but the plain mean must
   * agree, allowing for skew and for one more outlier. That can only widen the bound.
   */
  bound(side: f64, z: f64, jump: f64, otherReach: f64 = FAR): f64 {
    const n = this.n;
    const centre = this.centre;
    const proven = min(side > 0 ? Pair.first(this.least) : Pair.second(this.least), side * centre + otherReach);
    if (proven > 0.5 * FAR) return side * FAR;
    const squares = this.squares;
    const cubes = this.cubeSum - 3 * centre * this.squareSum + 2 * centre * centre * this.sum;
    const plain = squares / (n - 1);
    const variance = jump > 0 ? plain + jumpVariance(plain, n, this.ownJump, jump) : plain;
    const reach = standardErrors(z, n, squares, side * cubes, SKEW_NOISE) * sqrt(variance / n);
    return this.origin + side * max(proven, side * centre + reach);
  }

  /** As `bound`, but as tight as it can be made at a stop. `unit` must not depend on the observations. */
  boundAtStop(side: f64, logLevel: f64, jump: f64, range: f64, unit: f64): f64 {
    const mayBet = this.n >= FIRST_BET && !this.isBlank(range);
    const reach = mayBet
      ? steadyReach(this.n, this.squares, this.variance, this.widthWith(range), unit, logLevel)
      : FAR;
    return this.bound(side, sqrt(2 * logLevel), jump, reach);
  }
}

export const SAMPLE_LENGTH: i32 = (<i32>((offsetof<OwnSample>() + 15) >> 4)) << 1;

/** By id. */
@unmanaged
@final
export class OwnSamples {
  static reserve(k: i32): OwnSamples {
    return changetype<OwnSamples>(Reals.reserve(k * SAMPLE_LENGTH));
  }

  @inline
  @operator("[]")
  get(id: i32): OwnSample {
    return changetype<OwnSample>(changetype<Reals>(this).from(id * SAMPLE_LENGTH));
  }

  /** Brings these rows into the cache. */
  fetch(ids: Indices, count: i32): void {
    let bits = 0;
    for (let n = 0; n < count; n++) bits |= touch(changetype<Reals>(this[ids[n]]), 0, SAMPLE_LENGTH);
    keepTouched(bits);
  }
}
