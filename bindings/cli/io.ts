/** A stream of text, such as `process.stdout`. */
export interface Output {
  /** Calls `done` once the text is written, with any error. */
  write(text: string, done?: (error?: Error | null) => void): unknown;
  isTTY?: boolean;
  columns?: number;
}

/** All that a command knows of the process around it. */
export interface Io {
  stdin: AsyncIterable<Uint8Array>;
  stdout: Output;
  stderr: Output;
  /** What paths are relative to, and where programs start. */
  cwd: string;
  /** Claims one more Ctrl-C: the nth aborts the nth signal. One that nobody has claimed ends the process. */
  claimInterrupt(): AbortSignal;
}
