import { Reals } from "../math/columns";

/** The forms that a part of a rule's state can have. */
export enum Form {
  /** A number for each survivor. */
  Column = 0,
  /** One number. */
  Scalar = 1,
  /** A list for each survivor, which `Procedure.savedRow` gives. */
  Rows = 2,
  /** A list of a fixed length, which is saved from the first stage on. */
  Block = 3,
}

/** The entries that describe one part. The name is the address of a string. */
export enum Part {
  Name = 0,
  Form = 1,
  Address = 2,
  Size = 3,
  Length = 4,
}

const MOST_PARTS: i32 = 16;

/** What a checkpoint must hold of a rule, beyond each survivor's sum and squares. The names are stored, so they stay. */
@final
export class SavedState {
  readonly parts: Reals = Reals.zeros(MOST_PARTS * Part.Length);
  size: i32 = 0;

  column(name: string, column: Reals): void {
    this.add(name, Form.Column, column.address, 0);
  }

  scalar(name: string, entry: Reals): void {
    this.add(name, Form.Scalar, entry.address, 1);
  }

  rows(name: string): void {
    this.add(name, Form.Rows, 0, 0);
  }

  block(name: string, block: Reals, length: i32): void {
    this.add(name, Form.Block, block.address, length);
  }

  private add(name: string, form: Form, address: usize, size: i32): void {
    if (this.size === MOST_PARTS) unreachable();
    const part = this.parts.from(Part.Length * this.size++);
    part[Part.Name] = <f64>changetype<usize>(name);
    part[Part.Form] = form;
    part[Part.Address] = <f64>address;
    part[Part.Size] = size;
  }
}
