// AssemblyScript that reaches parts of the engine which the package does not export.
import { Reals, Singles } from "../../assembly/math/columns";
import { exp, expm1, log, log1p } from "../../assembly/math/elementary";
import { normalLogCdf, normalTail } from "../../assembly/math/normal";
import { Pair } from "../../assembly/math/pair";
import { QuickExp, RoughExp } from "../../assembly/math/quick-exp";
import { Student } from "../../assembly/math/student";
import { Procedure, Status } from "../../assembly/state/procedure";

export { allocateReals } from "../../assembly/heap";
export { varianceRatioQuantile } from "../../assembly/math/chi-squared";
export { digamma, logGamma } from "../../assembly/math/gamma";
export { contenderIds, newProcedure, survivorCount } from "../../assembly/procedures/exports";

export function vectorFunction(which: i32, x: f64, lane: i32): f64 {
  const v = lane === 0 ? Pair.of(x, 0.5) : Pair.of(0.5, x);
  QuickExp.prepare();
  let y = exp(v);
  if (which === 1) y = expm1(v);
  if (which === 2) y = log(v);
  if (which === 3) y = log1p(v);
  if (which === 4) y = QuickExp.of(v);
  if (which === 5) y = RoughExp.base2(v);
  if (which === 6) y = normalTail(v);
  if (which === 7) y = normalLogCdf(v);
  return lane === 0 ? Pair.first(y) : Pair.second(y);
}

export function studentTail(t: f64, nu: f64): f64 {
  return Pair.first(new Student(nu).outerTail(Pair.of(t, 3)));
}

/**
 * Drives a procedure as a batch does, offering up to `most` variates at once, but from the given noise.
 * Returns the observations taken.
 */
export function driveWithOffers(procedure: Procedure, means: Reals, deviations: Reals, noise: Singles, most: i32): f64 {
  const stage = procedure.stage;
  const offer = stage.offer;
  offer.offset = procedure.survivors.carry(means);
  offer.scale = procedure.survivors.carry(deviations);
  offer.noise = noise;
  procedure.start();
  while (procedure.status === Status.Running) {
    if (procedure.wantsRound) {
      offer.left = <i32>min(<f64>max(most, stage.size), procedure.settings.budget - procedure.observations);
    } else {
      const first: f64 = procedure.settings.variancesAreKnown ? 0 : 1;
      for (let r = 0; r < stage.size; r++) if (stage.countAt(r) === first) answer(procedure, r);
      for (let r = 0; r < stage.size; r++) if (stage.countAt(r) !== first) answer(procedure, r);
      offer.left = procedure.takesListedOffers ? most : 0;
    }
    procedure.advance();
  }
  return procedure.observations;
}

function answer(procedure: Procedure, r: i32): void {
  const stage = procedure.stage;
  const p = stage.positionAt(r);
  const count = stage.countAt(r);
  const z = stage.offer.take(<i32>count);
  let sum: f64 = 0;
  let squares: f64 = 0;
  for (let n = 0; n < <i32>count; n++) {
    const x = stage.offer.scale[p] * z[n];
    if (stage.rows !== null) stage.row(p)[n] = x;
    sum += x;
    squares += x * x;
  }
  if (stage.rows !== null) stage.rowOrigin[p] = stage.offer.offset[p];
  stage.sum[r] = sum + count * stage.offer.offset[p];
  stage.squares[r] = squares - (sum * sum) / count;
}
