// The state that a rule declares, for checkpoints. The rule names its own parts, so nothing here knows any rule.
import { Form, Part, type Pointer } from "./generated.js";
import { namesOf, unpacked } from "./layout.js";
import type { Workspace } from "./workspace.js";

export interface SavedPart {
  name: string;
  form: keyof typeof Form;
  /** The numbers in the engine, valid until it is next used. For rows, those of the survivor at `position`. */
  view(position?: number): Float64Array;
}

/** It allocates, so call it while the procedure is being set up. */
export function declaredState(space: Workspace, procedure: Pointer): SavedPart[] {
  const { engine } = space;
  const saved = engine.declareState(procedure);
  const entries = space.reals(engine.savedParts(saved), Part.length * engine.savedPartCount(saved));
  return Array.from({ length: entries.length / Part.length }, (_, n): SavedPart => {
    const { name, form, address, size } = unpacked(Part, (offset) => entries[n * Part.length + offset]);
    const view = (position: number = 0): Float64Array =>
      form === Form.rows
        ? space.reals(space.engine.savedRow(procedure, position), space.engine.savedRowLength(procedure, position))
        : space.reals(address, form === Form.column ? space.engine.survivorCount(procedure) : size);
    const letters = new Uint16Array(engine.memory.buffer, name, engine.textLength(name));
    return { name: String.fromCharCode(...letters), form: namesOf(Form)[form], view };
  });
}
