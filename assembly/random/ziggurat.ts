import { Reals } from "../math/columns";
import { LAYER_AREA, TAIL_START } from "./coefficients";
import { Mix } from "./mix";

export const LAYERS: i32 = 1024;
const WORD_SCALE: f64 = 1.0 / 2147483648.0;

/**
 * Marsaglia and Tsang, "The Ziggurat Method for Generating Random Variables". A 32-bit word picks a
 * layer with its low ten bits and, as a signed fraction, a point across it. 99.6% of points lie under
 * the next layer and are accepted at once; `settle` decides the rest exactly. The tail is unbounded.
 */
@final
export class Ziggurat {
  /** For each layer, in single precision: its width over 2³¹, then the next layer's width. */
  readonly widths: usize = heap.alloc(8 * LAYERS);
  /** exp(−x²/2) at the foot of each layer. */
  private readonly heights: Reals = Reals.zeros(LAYERS + 1);
  private key: u64 = 0;
  private words: u64 = 0;

  constructor() {
    let width = LAYER_AREA / Math.exp((-TAIL_START * TAIL_START) / 2);
    for (let layer = 0; layer < LAYERS; layer++) {
      const height = layer === LAYERS - 1 ? 1 : this.heights[layer] + LAYER_AREA / width;
      const next = sqrt(-2 * Math.log(height));
      store<f32>(this.widths + 8 * layer, <f32>(width * WORD_SCALE));
      store<f32>(this.widths + 8 * layer, <f32>next, 4);
      this.heights[layer + 1] = height;
      width = next;
    }
  }

  /** Starts the scalar words that rejections use. */
  restart(key: u64): void {
    this.key = key;
    this.words = 0;
  }

  @inline
  word(): u64 {
    return Mix.word(this.key, this.words++);
  }

  /** A standard normal, starting from the point that `first` picks. */
  settle(first: i32): f64 {
    let word = first;
    while (true) {
      const layer = word & (LAYERS - 1);
      const x = <f64>(<f32>word * load<f32>(this.widths + 8 * layer));
      if (abs(x) < <f64>load<f32>(this.widths + 8 * layer, 4)) return x;
      if (layer === 0) return copysign(this.tail(), x);
      const foot = this.heights[layer];
      if (foot + Mix.uniform(this.word()) * (this.heights[layer + 1] - foot) < Math.exp((-x * x) / 2)) return x;
      word = <i32>this.word();
    }
  }

  private tail(): f64 {
    while (true) {
      const excess = -Math.log(1 - Mix.uniform(this.word())) / TAIL_START;
      if (-2 * Math.log(1 - Mix.uniform(this.word())) > excess * excess) return TAIL_START + excess;
    }
  }
}
