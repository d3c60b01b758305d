// Runs functions until the compiler has settled on their code, and checks that any work is left. Times are in milliseconds.
import { type Diagnostic, diagnostic, show } from "../diagnostics.js";
import { Pacer } from "../pacer.js";
import { showDecoys } from "./loops.js";
import { Stopwatch } from "./stopwatch.js";

export const USUAL_WARMUP = 50;
/** A function that is still getting quicker is warmed up for as long again, but not beyond this. */
const LONGEST_WARMUP = 1000;
/** V8 optimises a short function only after 3,000 to 5,000 calls. This many are made, if they fit in the longest warm-up. */
const HOT = 8000;
/** Between two readings of the clock there should be this many of its steps, so that reading it adds little. */
const STEPS_IN_A_STRETCH = 100;
/** The most inputs that are made ahead. */
const LONGEST_STRETCH = 1000;
/** Batches whose numbers of calls are within this factor are made equal. */
const SIMILAR = 2;
/** A function that takes less than this many times as long as an empty one does next to nothing. */
const LIKE_EMPTY = 1.5;
/** No empty function takes this long. */
const SURELY_WORKING = 0.005;
const EMPTY_BATCHES = 15;

/** With set-up between the calls, the clock is read more often. That is the same for all, so that it favours none. */
function stretchFor(watches: readonly Stopwatch[]): number {
  const prepared = watches.filter(({ prepare }) => prepare);
  if (prepared.length === 0) return Number.MAX_SAFE_INTEGER;
  if (!prepared.every(({ makesInputs }) => makesInputs)) return 1;
  const quickest = Math.min(...watches.map(({ recent }) => recent));
  return Math.max(1, Math.min(LONGEST_STRETCH, Math.ceil((STEPS_IN_A_STRETCH * watches[0].step) / quickest)));
}

function isWarm(watch: Stopwatch, least: number): boolean {
  const { isSized, warmedFor, warmCalls, recentWhole, quickenedAt, elapsed } = watch;
  if (elapsed > least + 2 * LONGEST_WARMUP) return true;
  const awaitsCompiler = warmCalls < HOT && recentWhole * HOT < LONGEST_WARMUP;
  return isSized && !awaitsCompiler && warmedFor >= Math.max(least, Math.min(LONGEST_WARMUP, 2 * quickenedAt));
}

/** Functions of about one speed get batches of one size. Two copies of a function are then timed exactly alike. */
function matchBatches(watches: readonly Stopwatch[]): void {
  let fewest = 0;
  for (const watch of watches.toSorted((a, b) => a.calls - b.calls)) {
    if (watch.calls > SIMILAR * fewest) fewest = watch.calls;
    watch.calls = fewest;
  }
}

/**
 * They take turns, since one's calls can change the code of a helper that it shares with another.
 *
 * @param warm Calls a watch's `warm`. It returns false to end the warm-up.
 */
export async function warmUp(
  watches: readonly Stopwatch[],
  least: number,
  warm: (watch: Stopwatch, index: number) => Promise<unknown> = (watch) => watch.warm(),
): Promise<void> {
  await showDecoys();
  const pacer = new Pacer();
  while (!watches.every((watch) => isWarm(watch, least))) {
    const stretch = stretchFor(watches);
    for (const [index, watch] of watches.entries()) {
      watch.stretch = stretch;
      if (!isWarm(watch, least) && (await warm(watch, index)) === false) return;
      if (pacer.isOverdue()) await pacer.rest();
    }
  }
  matchBatches(watches);
}

/** Whether a warm function is hardly slower than an empty one that is timed in the same way. */
export async function seemsEmpty({ quickest, step, calls, stretch, isAsync, prepare }: Stopwatch): Promise<boolean> {
  if (quickest > SURELY_WORKING) return false;
  const empty = new Stopwatch({ run: isAsync ? async () => {} : () => {}, prepare: prepare && (() => {}) }, step);
  Object.assign(empty, { calls, stretch });
  let least = Infinity;
  for (let n = 0; n < EMPTY_BATCHES; n++) least = Math.min(least, await empty.time());
  return quickest < LIKE_EMPTY * least;
}

export function optimisedAway(name: string, index: number): Diagnostic {
  return diagnostic(
    "optimised-away",
    `${show(name)} takes about as long as a function that does nothing, so its work may have been optimised away. Have it return its result, and give it inputs that vary. If it really is that quick, make one call do more.`,
    { doubt: true, index },
  );
}
