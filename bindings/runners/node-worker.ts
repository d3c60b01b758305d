import { perform } from "./perform.js";
import type { Reply, Unit } from "./units.js";

export default function work({ unit, simulator }: { unit: Unit; simulator: string | undefined }): Promise<Reply> {
  return perform(unit, simulator);
}
