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
 * addresses. Either way, the garbage collector frees a heap along with its workspace.
 * Everything must be allocated before another workspace is used.
 */
export class Workspace {
  private readonly instance: Exports;
  private readonly isShared: boolean;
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

  /** The engine, with this heap in place. Do not keep it across an `await` or a call to users' code. */
  get engine(): Exports {
    if (resident !== this && this.isShared) this.takeOver();
    return this.instance;
  }

  private takeOver(): void {
    resident?.copyOut();
    resident = this;
    if (this.copy) new Uint8Array(this.instance.memory.buffer).set(this.copy, this.start);
  }

  private copyOut(): void {
    this.copy ??= new Uint8Array(this.instance.heapEnd() - this.start);
    this.copy.set(new Uint8Array(this.instance.memory.buffer, this.start, this.copy.length));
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

/** Runs allocating work. The engine traps when the host will not grow its memory. */
export function allocating<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError)) throw cause;
    throw failure("too-large", "The host has too little memory for a problem of this size.", { cause });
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
