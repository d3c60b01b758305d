// Raw arrays. They are never freed one by one: the host resets the whole heap.
//
// Hot loops over them are written as do–while, with their columns in locals: V8 only hoists constants
// out of a loop whose body is sure to run, and it reloads fields after every store.

/** Entries past the requested length that vector loops may read or overwrite. */
const PADDING: i32 = 8;

/** The heap has never reached beyond this before its last reset, so memory from here on is still zero. */
let usedEnd: usize = 0;

export function noteUsed(end: usize): void {
  usedEnd = max(usedEnd, end);
}

/** Fresh memory is left untouched, so a column that is never written costs nothing. */
function zeroed(bytes: usize): usize {
  const address = heap.alloc(bytes);
  if (address < usedEnd) memory.fill(address, 0, bytes);
  return address;
}

/** The first value of a field that the constructor sets later. Unlike `field!`, it adds no check to each read. */
export function unset<T>(): T {
  return changetype<T>(0);
}

/** Sets every field of an unmanaged object to 0. For so few bytes, `memory.fill` is several times slower. */
export function clearRecord<T>(record: T): void {
  const address = changetype<usize>(record);
  for (let at: usize = 0; at + 16 < offsetof<T>(); at += 16) v128.store(address + at, f64x2.splat(0));
  v128.store(address + offsetof<T>() - 16, f64x2.splat(0));
}

@unmanaged
@final
export class Reals {
  /** The contents are whatever the heap held. Pages that are never touched cost nothing. */
  static reserve(length: i32): Reals {
    return changetype<Reals>(heap.alloc((<usize>(length + PADDING)) << 3));
  }

  static zeros(length: i32): Reals {
    return changetype<Reals>(zeroed((<usize>(length + PADDING)) << 3));
  }

  @inline
  static at(address: usize): Reals {
    return changetype<Reals>(address);
  }

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }

  @inline
  @operator("[]")
  get(index: i32): f64 {
    return load<f64>(this.address + ((<usize>index) << 3));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: f64): void {
    store<f64>(this.address + ((<usize>index) << 3), value);
  }

  /** Entries `index` and `index + 1`. */
  @inline
  pair(index: i32): v128 {
    return v128.load(this.address + ((<usize>index) << 3));
  }

  @inline
  setPair(index: i32, value: v128): void {
    v128.store(this.address + ((<usize>index) << 3), value);
  }

  /** One entry in both lanes. */
  @inline
  twice(index: i32): v128 {
    return v128.load64_splat(this.address + ((<usize>index) << 3));
  }

  @inline
  gather(first: i32, second: i32): v128 {
    const low = v128.load64_zero(this.address + ((<usize>first) << 3));
    return v128.load64_lane(this.address + ((<usize>second) << 3), low, 1);
  }

  /** The same memory, starting at `index`. */
  @inline
  from(index: i32): Reals {
    return changetype<Reals>(this.address + ((<usize>index) << 3));
  }

  clear(length: i32): void {
    memory.fill(this.address, 0, (<usize>length) << 3);
  }

  fill(value: f64, length: i32): void {
    for (let i = 0; i < length; i++) this[i] = value;
  }

  /** Faster, but may also fill the entry after the last. */
  @inline
  fillPairs(value: f64, length: i32): void {
    let i = 0;
    do {
      this.setPair(i, f64x2.splat(value));
      i += 2;
    } while (i < length);
  }

  /** The source may overlap, if it starts later. */
  copy(source: Reals, length: i32): void {
    if (length > 128) {
      memory.copy(this.address, source.address, (<usize>length) << 3);
      return;
    }
    let i = 0;
    for (; i + 1 < length; i += 2) this.setPair(i, source.pair(i));
    if (i < length) this[i] = source[i];
  }
}

/** Numbers stored in single precision and read in double. */
@unmanaged
@final
export class Singles {
  @inline
  @operator("[]")
  get(index: i32): f64 {
    return <f64>load<f32>(changetype<usize>(this) + ((<usize>index) << 2));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: f64): void {
    store<f32>(changetype<usize>(this) + ((<usize>index) << 2), <f32>value);
  }

  @inline
  pair(index: i32): v128 {
    return f64x2.promote_low_f32x4(v128.load64_zero(changetype<usize>(this) + ((<usize>index) << 2)));
  }

  @inline
  from(index: i32): Singles {
    return changetype<Singles>(changetype<usize>(this) + ((<usize>index) << 2));
  }
}

@unmanaged
@final
export class Indices {
  static zeros(length: i32): Indices {
    return changetype<Indices>(zeroed((<usize>(length + PADDING)) << 2));
  }

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }

  @inline
  @operator("[]")
  get(index: i32): i32 {
    return load<i32>(this.address + ((<usize>index) << 2));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: i32): void {
    store<i32>(this.address + ((<usize>index) << 2), value);
  }

  clear(length: i32): void {
    memory.fill(this.address, 0, (<usize>length) << 2);
  }

  /** The same memory, starting at `index`. */
  @inline
  from(index: i32): Indices {
    return changetype<Indices>(this.address + ((<usize>index) << 2));
  }

  /** It may also copy the three entries after the last. */
  @inline
  copy(source: Indices, length: i32): void {
    for (let i = 0; i < length; i += 4) v128.store(this.from(i).address, v128.load(source.from(i).address));
  }

  moveDown(to: i32, from: i32, length: i32): void {
    memory.copy(this.address + ((<usize>to) << 2), this.address + ((<usize>from) << 2), (<usize>length) << 2);
  }
}
