import { Reals } from "../../math/columns";
import { SavedState } from "../../state/saved-state";

/** Epochs double in length, so no count has more than this many. */
const EPOCHS: i32 = 32;
/** Only this many earlier epochs' outliers count, so that one wild alternative does not slow the rest for good. */
const EPOCHS_REMEMBERED: i32 = 2;

/** The largest outlier of each epoch, among all the alternatives. One that was seen anywhere may be lurking everywhere. */
@final
export class Jumps {
  private readonly largest: Reals = Reals.zeros(EPOCHS);

  clear(): void {
    this.largest.clear(EPOCHS);
  }

  /** @param round From 1. */
  note(round: i32, jump: f64): void {
    const epoch = 31 - clz(max(1, round));
    if (jump > this.largest[epoch]) this.largest[epoch] = jump;
  }

  /** The largest that still counts, after this many rounds. */
  recent(rounds: f64): f64 {
    const largest = this.largest;
    let jump: f64 = 0;
    for (let epoch = max(0, 31 - clz(<i32>min(rounds, 1e9)) - EPOCHS_REMEMBERED); epoch < EPOCHS; epoch++)
      if (largest[epoch] > jump) jump = largest[epoch];
    return jump;
  }

  declareState(saved: SavedState): void {
    saved.block("jumps", this.largest, EPOCHS);
  }
}
