import { Kernel, LimitField, type Pointer, Setting } from "./generated.js";
import { type FieldOf, packed } from "./layout.js";
import { notConverged } from "./numerics.js";
import { Workspace } from "./workspace.js";

export type KernelName = keyof typeof Kernel;
export type Limit = Record<FieldOf<typeof LimitField>, number>;
type Numbers = Omit<Record<FieldOf<typeof Setting>, number>, "knownVariances" | "paired" | "limits" | "limitCount">;

/** A procedure's validated options, as the engine's `Settings` describes them. */
export interface KernelSettings extends Numbers {
  kernel: KernelName;
  knownVariances: number | readonly number[] | undefined;
  paired: boolean;
  limits: readonly Limit[];
  /** Whether the rule holds every observation of the first stage. */
  keepsRows: boolean;
  isOpen: boolean;
}

/** A procedure in a new workspace, where its driver can be allocated next. */
export function placeProcedure(
  settings: KernelSettings,
  moreBytes: number = 0,
): { space: Workspace; procedure: Pointer } {
  const { kernel, k, n0, knownVariances, paired, limits, keepsRows } = settings;
  const limitBytes = 8 * limits.length * (k * (n0 + 10) + 64);
  const openBytes = settings.isOpen ? 1000 + 250 * settings.top : 0;
  const space = new Workspace(
    moreBytes + limitBytes + k * (400 + (paired && keepsRows ? 8 * k : 0) + (keepsRows ? 8 * n0 : 0) + openBytes),
  );
  const table = limits.flatMap((limit) => packed(LimitField, limit));
  const record = packed(Setting, {
    ...settings,
    knownVariances: knownVariances === undefined ? 0 : space.store(knownVariances, k),
    paired: Number(paired),
    limits: space.store(table, table.length),
    limitCount: limits.length,
  });
  const procedure = space.engine.newProcedure(Kernel[kernel], space.store(record, record.length));
  if (procedure === 0) throw notConverged("The procedure's constant");
  return { space, procedure };
}
