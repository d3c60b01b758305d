import { PROCEDURE_NAMES, PROCEDURES } from "../options/procedures.js";
import type { Guarantee, Procedure } from "../options/types.js";

/** A procedure, as `listProcedures` gives it. */
export interface ListedProcedure {
  /** The value of `procedure`. */
  name: Procedure;
  /** What usually stands behind its confidence. An outcome has that of its own run. */
  guarantee: Guarantee;
  /** Whether `recommend` considers it for a `delta`. */
  recommendable: boolean;
}

/** Every procedure, for a menu or a help text. The first suits most problems. */
export function listProcedures(): ListedProcedure[] {
  return PROCEDURE_NAMES.map((name) => {
    const { guarantee, offered } = PROCEDURES[name];
    return { name, guarantee, recommendable: offered !== undefined };
  });
}
