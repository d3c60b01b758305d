import { rinottBoundConstant } from "../constants/dudewicz-dalal";
import { rinottConstant } from "../constants/rinott";
import { Pair } from "../math/pair";
import { extremes } from "../math/reductions";
import { Procedure } from "../state/procedure";
import { Settings } from "../state/settings";
import { Betting } from "./betting/betting";
import { Constrained } from "./betting/constrained";
import { KnowledgeGradient } from "./budget/knowledge-gradient";
import { Ocba } from "./budget/ocba";
import { Gate } from "./duel/gate";
import { PairedDuel } from "./duel/paired";
import { UnpairedDuel } from "./duel/unpaired";
import { createFanHong } from "./pairwise/fan-hong";
import { createKn, createKnPlusPlus } from "./pairwise/kn";
import { Bechhofer } from "./sized/bechhofer";
import { DudewiczDalal } from "./sized/dudewicz-dalal";
import { Nsgs } from "./sized/nsgs";
import { TwoStage } from "./sized/rinott";
import { RobbinsSobelStarr } from "./sized/robbins-sobel-starr";
import { Biz } from "./worst-first/biz";
import { Sphere } from "./worst-first/sphere";

/** The `kernel` column of the bindings' table of procedures. The build fails if one has no case below. */
export enum Kernel {
  Kn = 0,
  KnPlusPlus = 1,
  FanHong = 2,
  SphereEqual = 3,
  SphereUnequal = 4,
  Biz = 5,
  RobbinsSobelStarr = 6,
  Bechhofer = 7,
  DudewiczDalal = 8,
  Rinott = 9,
  RinottBound = 10,
  Nsgs = 11,
  Ocba = 12,
  Betting = 13,
  KnowledgeGradient = 14,
  Duel = 15,
}

function knownToBeEqual(settings: Settings): bool {
  const known = settings.knownVariances;
  if (known === null) return false;
  const range = extremes(known, settings.k);
  return Pair.first(range) === Pair.second(range);
}

export function createProcedure(kernel: Kernel, settings: Settings): Procedure {
  const limits = settings.limits;
  if (limits !== null && kernel === Kernel.Betting) return new Constrained(settings, limits);
  // With nothing to choose between, any procedure is complete from the start.
  if (settings.k <= settings.top && kernel !== Kernel.Duel) return new Bechhofer(settings);
  const nu = settings.n0 - 1;
  switch (kernel) {
    case Kernel.Kn:
      return createKn(settings);
    case Kernel.KnPlusPlus:
      return createKnPlusPlus(settings);
    case Kernel.FanHong:
      return createFanHong(settings);
    case Kernel.SphereEqual:
      return new Sphere(settings, true);
    case Kernel.SphereUnequal:
      return new Sphere(settings, false);
    case Kernel.Biz:
      return new Biz(settings, knownToBeEqual(settings));
    case Kernel.RobbinsSobelStarr:
      return new RobbinsSobelStarr(settings);
    case Kernel.Bechhofer:
      return new Bechhofer(settings);
    case Kernel.DudewiczDalal:
      return new DudewiczDalal(settings);
    case Kernel.Rinott:
      return new TwoStage(settings, rinottConstant(settings.k, settings.confidence, nu), 0);
    case Kernel.RinottBound:
      return new TwoStage(settings, rinottBoundConstant(settings.k, settings.confidence, nu), 1);
    case Kernel.Nsgs:
      return new Nsgs(settings);
    case Kernel.Betting:
      return new Betting(settings);
    case Kernel.KnowledgeGradient:
      return new KnowledgeGradient(settings);
    case Kernel.Duel:
      if (settings.isGate) return new Gate(settings);
      return settings.paired ? new PairedDuel(settings) : new UnpairedDuel(settings);
    case Kernel.Ocba:
      return new Ocba(settings);
  }
  return unreachable();
}
