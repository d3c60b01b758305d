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
import { failure, messageOf } from "../diagnostics.js";
import { invalid } from "../validate.js";
import { claim } from "./lock.js";
import { targetOf } from "./paths.js";

/** A checkpoint on disk. A kill or a full disk at any moment leaves the last one whole. */
export class CheckpointFile {
  private readonly draft: string;

  private constructor(
    /** As the user gave it. */
    readonly path: string,
    readonly target: string,
  ) {
    this.draft = `${target}.partial`;
  }

  /** Fails now, rather than after the first costly observation, if the file cannot be written or is another run's. */
  static async open(path: string): Promise<CheckpointFile> {
    try {
      const file = new CheckpointFile(path, targetOf(path));
      if (statSync(file.target, { throwIfNoEntry: false })?.isFile() === false) throw new Error("it is not a file");
      if (!(await claim(file.target)))
        throw failure("invalid-checkpoint", `Another run is using the checkpoint ${path}.`);
      writeFileSync(file.draft, "");
      rmSync(file.draft);
      return file;
    } catch (error) {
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
