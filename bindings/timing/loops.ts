// The loops that call a timed function. Every function goes through the same loop, which has first met several others.
// So the compiler inlines none of them: each pays the same few nanoseconds for a call, and must produce its result.

export type Run = (input?: unknown) => unknown;

/** Every result is stored here, where the compiler cannot know that it goes unread. */
export const sink: { result?: unknown } = {};

/** It stops early at a promise, which the caller finds in `sink`. */
export function repeat(run: Run, self: unknown, count: number, inputs: readonly unknown[]): void {
  for (let n = 0; n < count; n++) {
    const result = run.call(self, n < inputs.length ? inputs[n] : undefined);
    sink.result = result;
    if (result instanceof Promise) return;
  }
}

export async function repeatAwaiting(
  run: Run,
  self: unknown,
  count: number,
  inputs: readonly unknown[],
): Promise<void> {
  for (let n = 0; n < count; n++) sink.result = await run.call(self, n < inputs.length ? inputs[n] : undefined);
}

const DECOYS: readonly Run[] = [() => 1, () => "a", () => null, () => 0.5, () => ({}), () => undefined];

/** A compiler takes notes on a loop only once that has run for a while, hence the two passes. */
export async function showDecoys(): Promise<void> {
  for (const decoy of [...DECOYS, ...DECOYS]) {
    repeat(decoy, undefined, 200, DECOYS);
    await repeatAwaiting(decoy, undefined, 50, DECOYS);
  }
}
