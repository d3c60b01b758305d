// The random streams, as flat functions.
import { Reals } from "../math/columns";
import { chiSquared } from "./chi-squared";
import { NormalStream } from "./normal-stream";

export { normalAt, seedAt, uniformAt } from "./simulator-stream";

export function createStream(most: i32): NormalStream {
  return new NormalStream(most);
}

export function restartStream(stream: NormalStream, seed: f64, replication: f64): void {
  stream.restart(seed, replication);
}

/** The address of `count` single-precision variates. */
export function takeNormals(stream: NormalStream, count: i32): usize {
  return changetype<usize>(stream.take(count));
}

export function takeChiSquared(stream: NormalStream, degrees: f64, count: i32, out: Reals): void {
  for (let i = 0; i < count; i++) out[i] = chiSquared(stream, degrees);
}
