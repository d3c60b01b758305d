// What the simulators' experiments share.

/**
 * The settings that name the alternatives: those that vary, but for any that only numbers the replications. A setting
 * called "initial-seeds" does so only if no combination of settings was run twice.
 */
export function namingSettings(names: readonly string[], runs: readonly (readonly string[])[]): string[] {
  const isRepeated = new Set(runs.map((run) => run.join("\0"))).size < runs.length;
  const numbersRuns = (name: string): boolean =>
    /^((random|rng)[-_]?)?seed(set)?$|^rep(etition|lication|licate)?s?$/i.test(name) ||
    (!isRepeated && /seed(?!s)/i.test(name));
  return names.filter((name, n) => !numbersRuns(name) && runs.some((run) => run[n] !== runs[0][n]));
}

/** A setting that is a string keeps its own quotes. */
export const unquoted = (cell: string): string => cell.replace(/^"(.*)"$/, "$1");
