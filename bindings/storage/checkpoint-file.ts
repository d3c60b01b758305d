import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { resolve } from "node:path";
import { failure, messageOf } from "../diagnostics.js";
import { invalid } from "../validate.js";
import { claim, type Release } from "./lock.js";
import { targetOf } from "./paths.js";

/** A checkpoint on disk. A kill or a full disk at any moment leaves the last one whole. */
export class CheckpointFile {
  private readonly draft: string;

  private constructor(
    /** As the user gave it. */
    readonly path: string,
    readonly target: string,
    /** Lets another run use the file. */
    readonly close: Release,
  ) {
    this.draft = `${target}.partial`;
  }

  /** Fails now, rather than after the first costly observation, if the file cannot be written or is another run's. */
  static async open(path: string, cwd: string = "."): Promise<CheckpointFile> {
    let release: Release | undefined;
    try {
      const target = targetOf(resolve(cwd, path));
      if (statSync(target, { throwIfNoEntry: false })?.isFile() === false) throw new Error("it is not a file");
      release = await claim(target);
      if (!release) throw failure("invalid-checkpoint", `Another run is using the checkpoint ${path}.`);
      const file = new CheckpointFile(path, target, release);
      writeFileSync(file.draft, "");
      rmSync(file.draft);
      return file;
    } catch (error) {
      release?.();
      throw (error as { code?: string }).code === "invalid-checkpoint"
        ? error
        : invalid(`Cannot write \`checkpoint\` ${path}: ${messageOf(error)}`);
    }
  }

  /** Nothing if the file is absent or empty, as `mktemp` leaves it. */
  read(): string | undefined {
    return statSync(this.target, { throwIfNoEntry: false }) && (readFileSync(this.target, "utf8").trim() || undefined);
  }

  /** write-file-atomic is not used: it ignores a short write, and so would replace a checkpoint with part of one. */
  write(checkpoint: string): void {
    try {
      const mode = statSync(this.target, { throwIfNoEntry: false })?.mode;
      const file = openSync(this.draft, "w", mode);
      try {
        if (mode !== undefined) fchmodSync(file, mode);
        writeFileSync(file, checkpoint);
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renameSync(this.draft, this.target);
    } catch (cause) {
      throw failure("callback-failed", `Cannot save the checkpoint ${this.path}: ${messageOf(cause)}.`, { cause });
    }
  }
}
