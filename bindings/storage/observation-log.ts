import {
  closeSync,
  existsSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  renameSync,
  writeFileSync,
} from "node:fs";
import { resolve } from "node:path";
import { failure, messageOf, type SelectBestError } from "../diagnostics.js";
import type { Opened } from "../selection/checkpoint/load.js";
import { csvCell } from "../tables/safe-text.js";
import { invalid } from "../validate.js";
import type { Reading } from "../work/reading.js";
import { eachLine } from "./lines.js";
import { claim, type Release } from "./lock.js";
import { LogAudit } from "./log-audit.js";
import { targetOf } from "./paths.js";

const COLUMNS = ["index", "replication", "alternative", "value"];
const HEADER = COLUMNS.join();
const ROW = /^(\d+),(\d+),("[^"]*(?:""[^"]*)*"|[^,]*),([^,]*)/;

export interface LogOptions {
  names: readonly string[];
  objective?: string;
  cwd?: string;
  /** Is told what becomes of rows that were in the file. */
  note(text: string): void;
}

/** The start of a log that a checkpoint covers. */
interface Prefix {
  rows: number;
  bytes: number;
  header: string;
}

/** A long CSV of the observations that a procedure took, in its order. The metrics of the first follow `value`. */
export class ObservationLog {
  private readonly cells: string[];
  /** Whether the file still holds an earlier run. */
  private isStale: boolean = false;
  /** Undefined until the header is written. */
  private metrics: string[] | undefined;
  /** Once a write has failed, the log lacks a row, and must not vouch for another checkpoint. */
  private fault: SelectBestError | undefined;

  private constructor(
    private readonly path: string,
    private file: number,
    /** Undefined for a pipe or a device, which is only written to. */
    private readonly target: string | undefined,
    private readonly options: LogOptions,
    private readonly release?: Release,
  ) {
    const { names } = options;
    // A reader would pool alternatives that share a name.
    const isDistinct = new Set(names).size === names.length && !names.includes("");
    this.cells = names.map((name, index) => csvCell(isDistinct ? name : `${name} #${index}`));
  }

  /** Fails now if the file cannot be written, is no log, or is in use. It changes nothing in it. */
  static async open(path: string, options: LogOptions): Promise<ObservationLog> {
    let file: number;
    let target: string | undefined;
    let release: Release | undefined;
    try {
      const whole = resolve(options.cwd ?? ".", path);
      file = openSync(whole, "a+");
      target = fstatSync(file).isFile() ? targetOf(whole) : undefined;
    } catch (error) {
      throw invalid(`Cannot write \`log\` ${path}: ${messageOf(error)}`);
    }
    if (target === undefined) return new ObservationLog(path, file, target, options);
    try {
      release = await claim(target);
      if (!release) throw failure("invalid-file", `Another run is using the log ${path}.`);
      const start = Buffer.alloc(4096);
      const text = start.toString("utf8", 0, readSync(file, start, 0, start.length, 0));
      if (!text.startsWith(HEADER) && !(HEADER.startsWith(text.trim()) && text.length < start.length))
        throw invalid(`\`log\` ${path} holds something other than a log. Move it away, or name another file.`);
    } catch (error) {
      closeSync(file);
      release?.();
      throw error;
    }
    return new ObservationLog(path, file, target, options, release);
  }

  /** Lets another run use the file. */
  close(): void {
    closeSync(this.file);
    this.release?.();
  }

  /** For a fresh run. An earlier log stays until the first row, so that a run that cannot start moves nothing. */
  begin(): void {
    this.isStale = this.target !== undefined;
    this.metrics = undefined;
  }

  /**
   * Goes on from a checkpoint, if the rows are its run's. Those after it are cut, since they will be observed again,
   * unless the run `isOver`. Returns how many are left.
   */
  resume(saved: Opened, isOver: boolean): number {
    const { count } = saved.body.alternatives;
    const audit = new LogAudit(saved);
    const cells = this.cells.map((cell) => Buffer.from(cell).toString("latin1"));
    let rows = 0;
    const prefix = this.prefixWithin(count, (line, isCovered) => {
      const [, index, replication, cell, value] = ROW.exec(line) ?? [];
      const i = Number(index);
      // Covered rows come first, and the rest after them.
      const isInOrder = isCovered === Number(replication) < count[i];
      rows++;
      if (!isInOrder || cell !== cells[i] || !audit.accepts(i, Number(replication), Number(value)))
        throw this.foreign(`row ${rows + 1} does not fit the checkpoint`);
      return true;
    });
    const mismatch = audit.firstMismatch();
    if (mismatch >= 0) throw this.foreign(`the values of alternative ${mismatch} do not add up to the checkpoint's`);
    if (rows > prefix.rows) {
      if (isOver) throw this.foreign("it goes on past the checkpoint's end");
      this.options.note(
        `The log ${this.path} goes past the checkpoint. Its rows from ${prefix.rows + 2} to ${rows + 1} are taken out, to be observed again.`,
      );
    }
    this.cutTo(prefix);
    return prefix.rows;
  }

  /** Takes out this run's rows beyond each alternative's count. */
  takeBack(counts: readonly number[]): void {
    if (!this.isStale) this.cutTo(this.prefixWithin(counts, (_, isCovered) => isCovered));
  }

  private foreign(reason: string): SelectBestError {
    return invalid(`\`log\` ${this.path} holds rows of another run: ${reason}. Move it away, or name another file.`);
  }

  /** Each row is visited, and told whether it is in the prefix, until `visit` returns false. */
  private prefixWithin(counts: readonly number[], visit: (line: string, isCovered: boolean) => boolean): Prefix {
    const prefix = { rows: 0, bytes: 0, header: "" };
    let isCovered = true;
    if (this.target === undefined) return prefix;
    eachLine(this.file, (line) => {
      if (prefix.bytes === 0) {
        prefix.header = Buffer.from(line, "latin1").toString();
        prefix.bytes = line.length + 1;
        return true;
      }
      const comma = line.indexOf(",");
      isCovered &&= Number.parseInt(line.slice(comma + 1, comma + 20), 10) < counts[Number(line.slice(0, comma))];
      if (isCovered) {
        prefix.rows++;
        prefix.bytes += line.length + 1;
      }
      return visit(line, isCovered);
    });
    return prefix;
  }

  private cutTo({ rows, bytes, header }: Prefix): void {
    if (this.target !== undefined) this.change(() => ftruncateSync(this.file, rows > 0 ? bytes : 0));
    this.metrics = rows > 0 ? (header.match(/"(?:[^"]|"")*"|[^,]+/g) ?? []).slice(COLUMNS.length) : undefined;
  }

  /** Empties the file, after giving any rows in it the first free name of FILE.1, FILE.2 and so on. */
  private setAside(target: string): void {
    let lines = 0;
    eachLine(this.file, () => ++lines < 2);
    if (lines === 2) this.options.note(`The log ${this.path} held an earlier run, which ${this.moveAway(target)}.`);
    ftruncateSync(this.file, 0);
  }

  /** Says what became of the rows. A file that is mounted by itself, for one, can be written but not renamed. */
  private moveAway(target: string): string {
    let number = 1;
    while (existsSync(`${target}.${number}`)) number++;
    try {
      renameSync(target, `${target}.${number}`);
    } catch (error) {
      return `could not be moved (${messageOf(error)}), and is replaced`;
    }
    const earlier = this.file;
    this.file = openSync(target, "a+", fstatSync(earlier).mode);
    closeSync(earlier);
    return `is now in ${target}.${number}`;
  }

  add(index: number, replication: number, reading: Reading): void {
    const { [this.options.objective ?? ""]: value, ...others } =
      typeof reading === "number" ? { "": reading } : reading;
    const byCell = new Map(
      Object.entries(others).map(([name, x]) => [csvCell(COLUMNS.includes(name) ? `metric ${name}` : name), x]),
    );
    const header = this.metrics ? "" : `${[HEADER, ...byCell.keys()].join()}\n`;
    this.metrics ??= [...byCell.keys()];
    const row = [index, replication, this.cells[index], value, ...this.metrics.map((cell) => byCell.get(cell))];
    if (this.isStale) this.change(() => this.setAside(this.target as string));
    this.isStale = false;
    this.change(() => this.append(`${header}${row.join()}\n`));
  }

  /** A full disk may take part of a row, which would read as another number. */
  private append(text: string): void {
    try {
      writeFileSync(this.file, text);
    } catch (error) {
      let whole = 0;
      if (this.target === undefined) throw error;
      eachLine(this.file, (line) => {
        whole += line.length + 1;
        return true;
      });
      ftruncateSync(this.file, whole);
      throw error;
    }
  }

  /** Call it before saving a checkpoint, which must never be ahead of the log. It throws if any row was not written. */
  flush(): void {
    this.change(() => this.target === undefined || fsyncSync(this.file));
  }

  private change(write: () => void): void {
    if (this.fault) throw this.fault;
    try {
      write();
    } catch (cause) {
      this.fault = failure("callback-failed", `Cannot write the log ${this.path}: ${messageOf(cause)}.`, { cause });
      throw this.fault;
    }
  }
}
