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
  top: number;
  budget: number;
}

/** A procedure in a new workspace, where its driver can be allocated next. */
export function placeProcedure(settings: KernelSettings): { space: Workspace; procedure: Pointer } {
  const { kernel, k, delta, confidence, firstStage, knownVariances, paired, top, budget } = settings;
  const space = new Workspace(k * (300 + (paired ? 8 * (k + firstStage) : 0)));
  const known = knownVariances === undefined ? 0 : space.store(knownVariances, k);
  const procedure = space.engine.newProcedure(kernel, k, delta, confidence, firstStage, known, paired, top, budget);
  if (procedure === 0) throw notConverged("The procedure's constant");
  return { space, procedure };
}
