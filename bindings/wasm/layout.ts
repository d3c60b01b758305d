// Records as the engine lays them out: one number for each member of an enum, of which `length` is no member.

type Layout = Readonly<Record<string, number>>;

export type FieldOf<L extends Layout> = Exclude<keyof L, "length">;

function fieldsOf<L extends Layout>(layout: L): FieldOf<L>[] {
  return Object.keys(layout).filter((name) => name !== "length") as FieldOf<L>[];
}

export function packed<L extends Layout & { length: number }>(layout: L, record: Record<FieldOf<L>, number>): number[] {
  const numbers = new Array<number>(layout.length).fill(0);
  for (const name of fieldsOf(layout)) numbers[layout[name]] = record[name];
  return numbers;
}

/** A record of whatever `read` finds at each member's offset. */
export function unpacked<L extends Layout, T>(layout: L, read: (offset: number) => T): Record<FieldOf<L>, T> {
  return Object.fromEntries(fieldsOf(layout).map((name) => [name, read(layout[name])])) as Record<FieldOf<L>, T>;
}

/** The names of an enum's members, by their number. */
export function namesOf<L extends Layout>(members: L): FieldOf<L>[] {
  const names: FieldOf<L>[] = [];
  for (const name of fieldsOf(members)) names[members[name]] = name;
  return names;
}

/** Several times faster than `Array.from`, which goes through an iterator. */
export function toArray(view: Float64Array | Int32Array): number[] {
  const array = new Array<number>(view.length);
  for (let i = 0; i < view.length; i++) array[i] = view[i];
  return array;
}
