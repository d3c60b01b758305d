import { perform } from "../../work/perform.js";
import type { Reply, Unit } from "../../work/units.js";

export default function work({ unit, simulator }: { unit: Unit; simulator: string | undefined }): Promise<Reply> {
  return perform(unit, simulator);
}
