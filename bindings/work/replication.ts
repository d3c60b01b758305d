import type { Random, Replication } from "../options/types.js";
import { sharedEngine } from "../wasm/engine.js";

/** Where `selectBest`'s observations come from. A resumed run must have the same. */
export interface Source {
  seed: number;
  commonRandomNumbers: boolean;
  /** A checksum of the alternatives, when they came from a file. */
  alternatives?: string;
  /** A checksum of the `items`, if they can be written as JSON. */
  items?: string;
  /** From the command line: the command or module that made the observations. A change is warned of. */
  simulator?: string;
  /** From the command line: a checksum of the scripts that the command names. A change is warned of. */
  scripts?: string;
}

/** The stream that every alternative shares under common random numbers. */
const COMMON_STREAM = -1;

/** The stream that shuffles a run's items. */
const ITEM_STREAM = -3;

/** A new list, in an order that depends on the seed alone: Fisher and Yates's shuffle. */
export function shuffled<Item>(items: readonly Item[], seed: number): Item[] {
  const engine = sharedEngine();
  const order = items.slice();
  for (let n = 0; n < order.length - 1; n++) {
    const other = n + Math.floor((order.length - n) * engine.uniformAt(seed, ITEM_STREAM, n, 0));
    [order[n], order[other]] = [order[other], order[n]];
  }
  return order;
}

/** The stream that orders the calls of each round. */
const ORDER_STREAM = -4;

export function orderOf(seed: number): (round: number, draw: number) => number {
  return (round, draw) => sharedEngine().uniformAt(seed, ORDER_STREAM, round, draw);
}

/** What a simulator is given for one call, but for any item. */
export function replicationOf({ seed, commonRandomNumbers }: Source, index: number, replication: number): Replication {
  const engine = sharedEngine();
  const stream = commonRandomNumbers ? COMMON_STREAM : index;
  let draws = 0;
  const random = ((): number => engine.uniformAt(seed, stream, replication, draws++)) as Random;
  random.normal = (): number => engine.normalAt(seed, stream, replication, draws++);
  return { index, replication, seed: engine.seedAt(seed, stream, replication), random };
}
