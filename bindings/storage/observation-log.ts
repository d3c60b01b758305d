import { fstatSync, fsyncSync, ftruncateSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { failure, messageOf } from "../errors.js";
import { csvCell } from "../tables/safe-text.js";
import { invalid } from "../validate.js";
import type { Reading } from "../work/reading.js";

const COLUMNS = ["index", "replication", "alternative", "value"];
const HEADER = COLUMNS.join();

/** A long CSV of the observations that a procedure took, in its order. The metrics of the first follow `value`. */
export class ObservationLog {
  private readonly file: number;
  private readonly target: string;
  private readonly isFile: boolean;
  private readonly cells: string[];
  /** Whether the file still holds an earlier run. */
  private isStale: boolean = false;
  /** Undefined until the header is written. */
  private metrics: string[] | undefined;

  constructor(
    private readonly path: string,
    names: readonly string[],
    private readonly objective: string | undefined,
  ) {
    try {
      this.target = resolve(path);
      this.file = openSync(path, "a+");
      this.isFile = fstatSync(this.file).isFile();
    } catch (error) {
      throw invalid(`Cannot write \`log\` ${path}: ${messageOf(error)}`);
    }
    // A reader would pool alternatives that share a name.
    const isDistinct = new Set(names).size === names.length && !names.includes("");
    this.cells = names.map((name, index) => csvCell(isDistinct ? name : `${name} #${index}`));
  }

  /**
   * Cuts the file back to what a checkpoint has, by each alternative's count: later rows will be observed again.
   * Returns how many rows are left. A fresh run waits for its first row, so that one that cannot start destroys nothing.
   */
  rewind(counts: readonly number[], isFresh = false): number {
    const text = this.isFile ? readFileSync(this.target, "utf8") : "";
    if (!text.startsWith(HEADER) && !HEADER.startsWith(text.trim())) {
      throw invalid(`\`log\` ${this.path} holds something other than a log. Move it away, or name another file.`);
    }
    // A last line without its end was cut short.
    const [header, ...rows] = text.split("\n").slice(0, -1);
    const firstLater = rows.findIndex((row) => {
      const [index, replication] = row.split(",", 2).map(Number);
      return !(replication < counts[index]);
    });
    const kept = firstLater < 0 ? rows : rows.slice(0, firstLater);
    const length =
      kept.length > 0
        ? kept.reduce((bytes, row) => bytes + Buffer.byteLength(row) + 1, Buffer.byteLength(header) + 1)
        : 0;
    this.isStale = this.isFile && isFresh;
    if (this.isFile && !isFresh) ftruncateSync(this.file, length);
    this.metrics =
      kept.length > 0
        ? [...header.matchAll(/"((?:[^"]|"")*)"|[^,]+/g)].slice(COLUMNS.length).map(([cell]) => cell)
        : undefined;
    return kept.length;
  }

  add(index: number, replication: number, reading: Reading): void {
    const { [this.objective ?? ""]: value, ...others } = typeof reading === "number" ? { "": reading } : reading;
    const byCell = new Map(
      Object.entries(others).map(([name, x]) => [csvCell(COLUMNS.includes(name) ? `metric ${name}` : name), x]),
    );
    const header = this.metrics ? "" : `${[HEADER, ...byCell.keys()].join()}\n`;
    this.metrics ??= [...byCell.keys()];
    const row = [index, replication, this.cells[index], value, ...this.metrics.map((cell) => byCell.get(cell))];
    if (this.isStale) this.orExplain(() => ftruncateSync(this.file, 0));
    this.isStale = false;
    this.orExplain(() => writeFileSync(this.file, `${header}${row.join()}\n`));
  }

  /** Call it before saving a checkpoint, which must never be ahead of the log. */
  flush(): void {
    if (this.isFile) this.orExplain(() => fsyncSync(this.file));
  }

  private orExplain(write: () => void): void {
    try {
      write();
    } catch (cause) {
      throw failure("callback-failed", `Cannot write the log ${this.path}: ${messageOf(cause)}.`, { cause });
    }
  }
}
