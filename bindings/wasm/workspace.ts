import { failure } from "../diagnostics.js";
import { newEngine, sharedEngine, useWholeEngine } from "./engine.js";
import type { Exports, Pointer } from "./generated.js";

/** Heaps above this many bytes get an engine of their own. */
const LARGEST_SHARED = 1 << 20;

const NO_NUMBERS = /* @__PURE__ */ new Float64Array(0);

/** Whose heap the shared engine holds. */
let resident: Workspace | undefined;

/**
 * One heap in the engine, which nobody has to free.
 *
 * An instance is too dear to make for each small selection, so small heaps take turns in a shared one:
 * when another needs it, the resident is copied out to an ordinary buffer, and later back to the same
 * addresses. A heap that has grown large moves to an engine of its own instead. Either way, the garbage
 * collector frees a heap along with its workspace.
 */
export class Workspace {
  private instance: Exports;
  private isShared: boolean;
  private readonly start: Pointer;
  private whole: Float64Array = NO_NUMBERS;
  private copy: Uint8Array | undefined;

  /** @param bytes Roughly how much will be allocated. */
  constructor(bytes: number) {
    this.isShared = bytes <= LARGEST_SHARED;
    this.instance = this.isShared ? sharedEngine() : newEngine();
    if (this.isShared) this.takeOver();
    this.start = this.instance.resetHeap();
  }

  /** The engine, with this heap in place. Do not keep it across an `await`, a call to users' code, or another workspace's use. */
  get engine(): Exports {
    if (resident !== this && this.isShared) this.takeOver();
    return this.instance;
  }

  private takeOver(): void {
    resident?.makeWay();
    resident = this;
    if (this.copy) this.copyInto(this.instance, this.copy, this.start);
  }

  private copyInto(engine: Exports, bytes: Uint8Array, start: Pointer): void {
    engine.restoreHeap(start + bytes.length);
    new Uint8Array(engine.memory.buffer).set(bytes, start);
  }

  private makeWay(): void {
    const { instance, start } = this;
    const end = instance.heapEnd();
    if (end - start <= 4 * LARGEST_SHARED) {
      if (this.copy?.length !== end - start) this.copy = new Uint8Array(end - start);
      this.copy.set(new Uint8Array(instance.memory.buffer, start, end - start));
      return;
    }
    // The tables below the heap go with it.
    this.instance = newEngine();
    this.copyInto(this.instance, new Uint8Array(instance.memory.buffer, 0, end), 0);
    this.isShared = false;
    this.whole = NO_NUMBERS;
    this.copy = undefined;
  }

  /** Says that the heap will not be used again, which saves copying it out. */
  release(): void {
    if (resident === this) resident = undefined;
  }

  /** The whole memory as numbers, for reading a few without making a view. An address is 8 times its place here. */
  get numbers(): Float64Array {
    const { engine } = this;
    // Growth detaches a view, which leaves it empty.
    if (this.whole.length === 0) this.whole = new Float64Array(engine.memory.buffer);
    return this.whole;
  }

  /** A view, valid until the next allocation or the use of another workspace. */
  reals(pointer: Pointer, length: number): Float64Array {
    return new Float64Array(this.engine.memory.buffer, pointer, length);
  }

  indices(pointer: Pointer, length: number): Int32Array {
    return new Int32Array(this.engine.memory.buffer, pointer, length);
  }

  /** Allocates `length` numbers: these, or copies of this one. */
  store(values: number | ArrayLike<number>, length: number): Pointer {
    const pointer = this.engine.allocateReals(length);
    if (typeof values === "number") this.reals(pointer, length).fill(values);
    else this.reals(pointer, length).set(values);
    return pointer;
  }
}

/** The engine traps when the host will not grow its memory. */
export function explained(cause: unknown): unknown {
  if (!(cause instanceof WebAssembly.RuntimeError)) return cause;
  return failure("too-large", "The host has too little memory for a problem of this size.", { cause });
}

export function allocating<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    throw explained(cause);
  }
}

/** Runs one calculation in a heap that is then discarded. */
export function inScratch<T>(bytes: number, work: (workspace: Workspace) => T): T {
  useWholeEngine();
  return inCoreScratch(bytes, work);
}

/** The same for a selection's own calculations, which the build puts in the engine's core. */
export function inCoreScratch<T>(bytes: number, work: (workspace: Workspace) => T): T {
  const workspace = new Workspace(bytes);
  try {
    return allocating(() => work(workspace));
  } finally {
    workspace.release();
  }
}
