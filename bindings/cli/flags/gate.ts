// The flag --gate. `publish` sets the exit code of any result that has a verdict.
import { Option } from "commander";
import { indexNamed } from "./analysis.js";

export interface GateFlags {
  gate?: string;
}

export function gateFlag(): Option {
  return new Option(
    "--gate <name>",
    "with --within: is this one good enough? A verdict's exit code is 0 for pass, 3 for fail, 4 for undecided",
  );
}

/** The library's option. `names` are asked for only if the flag was given. */
export function gateOf({ gate }: GateFlags, names: () => readonly string[]): number | undefined {
  return gate === undefined ? undefined : indexNamed("`gate`", gate, names());
}
