import type { Random, Replication } from "../options/types.js";
import { sharedEngine } from "../wasm/engine.js";

/** Where `selectBest`'s observations come from. A resumed run must have the same. */
export interface Source {
  seed: number;
  commonRandomNumbers: boolean;
  /** A checksum of the alternatives, when they came from a file. */
  alternatives?: string;
  /** From the command line: the command or module that made the observations. A change is warned of. */
  simulator?: string;
}

/** The stream that every alternative shares under common random numbers. */
const COMMON_STREAM = -1;

/** What a simulator is given for one call. */
export function replicationOf({ seed, commonRandomNumbers }: Source, index: number, replication: number): Replication {
  const engine = sharedEngine();
  const stream = commonRandomNumbers ? COMMON_STREAM : index;
  let draws = 0;
  const random = ((): number => engine.uniformAt(seed, stream, replication, draws++)) as Random;
  random.normal = (): number => engine.normalAt(seed, stream, replication, draws++);
  return { index, replication, seed: engine.seedAt(seed, stream, replication), random };
}
