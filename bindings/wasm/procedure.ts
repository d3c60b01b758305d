import type { Pointer } from "./exports.js";
import { notConverged } from "./numerics.js";
import { Workspace } from "./workspace.js";

/** A procedure's validated options, as the engine takes them. */
export interface KernelSettings {
  kernel: number;
  k: number;
  /** 0 if there is none. */
  delta: number;
  confidence: number;
  firstStage: number;
  knownVariances: number | readonly number[] | undefined;
  paired: boolean;
  /** Whether the rule holds every observation of the first stage. */
  keepsRows: boolean;
  top: number;
  budget: number;
  /** −1 if the outputs are negated. */
  sign: number;
  /** 0 if there is none. */
  relativeDelta: number;
  /** [0, 0] if there is none. */
  range: readonly [number, number];
  /** Five numbers for each constraint. */
  limits: readonly number[][];
}

/** A procedure in a new workspace, where its driver can be allocated next. */
export function placeProcedure(
  settings: KernelSettings,
  moreBytes: number = 0,
): { space: Workspace; procedure: Pointer } {
  const { kernel, k, delta, confidence, firstStage, knownVariances, paired, top, budget } = settings;
  const { sign, relativeDelta, range, limits } = settings;
  const limitBytes = 8 * limits.length * (k * (firstStage + 10) + 64);
  const space = new Workspace(
    moreBytes + limitBytes + k * (400 + (paired ? 8 * k : 0) + (settings.keepsRows ? 8 * firstStage : 0)),
  );
  const known = knownVariances === undefined ? 0 : space.store(knownVariances, k);
  const rule = [kernel, k, delta, confidence, firstStage, known, paired, top, budget] as const;
  const table = limits.length > 0 ? space.store(limits.flat(), 5 * limits.length) : 0;
  const procedure = space.engine.newProcedure(...rule, sign, relativeDelta, ...range, table, limits.length);
  if (procedure === 0) throw notConverged("The procedure's constant");
  return { space, procedure };
}
