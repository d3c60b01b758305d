import { Reals, Singles } from "../math/columns";
import { Pair } from "../math/pair";

/**
 * Observations on offer, in the form offset + scale · noise, by position. A stage of one observation
 * per survivor is answered this way; a user's values are the offsets, with no noise.
 *
 * A batch offers many stages' worth at once. A rule then takes stage after stage in a tight loop, and
 * stops at the first that might eliminate. The rest is not observed. That is most of a batch's speed.
 */
@final
export class Offer {
  offset: Reals;
  scale: Reals;
  /** The next variate, with the later ones following it. */
  noise: Singles;
  /** How many variates are on offer. */
  left: i32 = 0;

  constructor(values: Reals, k: i32) {
    const zeros = Reals.zeros(k);
    this.offset = values;
    this.scale = zeros;
    this.noise = changetype<Singles>(zeros);
  }

  /** Offers the offsets themselves, once. Their scales must be 0, as they are at first. */
  offerOffsets(size: i32): void {
    this.noise = changetype<Singles>(this.scale);
    this.left = size;
  }

  /** Makes the spare lane of an odd number of survivors observe 0. */
  @inline
  pad(size: i32): void {
    this.offset[size] = 0;
    this.scale[size] = 0;
  }

  /** Takes the next `size` variates. */
  @inline
  take(size: i32): Singles {
    const noise = this.noise;
    this.left -= size;
    this.noise = noise.from(size);
    return noise;
  }

  /** The observations at `position` and the next. */
  @inline
  static pair(offset: Reals, scale: Reals, noise: Singles, position: i32): v128 {
    return Pair.mulAdd(noise.pair(position), scale.pair(position), offset.pair(position));
  }
}
