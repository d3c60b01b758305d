// The engine's one-shot calculations, on arguments that are already validated.
import { failure, type SelectBestError } from "../diagnostics.js";
import type { Exports } from "./generated.js";
import { inCoreScratch, inScratch } from "./workspace.js";

export function notConverged(what: string): SelectBestError {
  return failure("no-convergence", `${what} could not be computed to full accuracy for these arguments.`);
}

function converged(what: string, value: number): number {
  if (Number.isNaN(value)) throw notConverged(what);
  if (!Number.isFinite(value)) throw failure("too-large", `${what} is beyond the range of numbers (1.8e308).`);
  return value;
}

/** Calls a function of numbers alone, which returns NaN if it does not converge. */
export function calculate<Name extends Exclude<keyof Exports, "memory">>(
  name: Name,
  ...values: Parameters<Exports[Name]>
): number {
  const result = inScratch(0, ({ engine }) => (engine[name] as (...values: unknown[]) => number)(...values));
  return converged(name, result);
}

export function computeSingleStageSize(...values: Parameters<Exports["singleStageSize"]>): number {
  return converged(
    "singleStageSize",
    inCoreScratch(0, ({ engine }) => engine.singleStageSize(...values)),
  );
}

export function computeRadii(k: number, confidence: number): Float64Array {
  const radii = inScratch(8 * k, (space) => space.reals(space.engine.sphereRadii(k, confidence), k + 1).slice());
  for (const radius of radii) converged("sphereRadii", radius);
  return radii;
}

/** `probabilities` are those of N = 5, 7, 9, … */
export function computeStoppingLaw(
  k: number,
  confidence: number,
  nStar: number,
): { mean: number; pcsBound: number; probabilities: number[] } {
  return inScratch(4 * nStar + 1000 * Math.sqrt(k * (nStar + 10)), (space) => {
    const pointer = space.engine.stoppingLaw(k, confidence, nStar);
    const [mean, pcsBound, terms] = space.reals(pointer, 3);
    const probabilities = Array.from(space.reals(pointer, 3 + terms).subarray(3));
    return { mean, pcsBound: converged("robbinsSobelStarrLaw", pcsBound), probabilities };
  });
}

export function computeTwoStageTotal(variances: number[], hOverDelta: number, nu: number, floor: number): number {
  const count = variances.length;
  const total = inScratch(8 * count, (space) =>
    space.engine.twoStageTotal(space.store(variances, count), count, hOverDelta, nu, floor),
  );
  return converged("twoStageExpectedObservations", total);
}

export function computeMaximaLaw(
  groups: readonly { weight: number; size: number; fixed: boolean }[],
  nu: number,
  threshold: number,
): number {
  const flat = groups.flatMap(({ weight, size, fixed }) => [weight, size, Number(fixed)]);
  const probability = inScratch(0, (space) =>
    space.engine.weightedMaximaLaw(space.store(flat, flat.length), groups.length, nu, threshold),
  );
  return converged("weightedMaximaLimit", probability);
}
