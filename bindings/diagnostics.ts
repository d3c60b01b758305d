// Every warning and error as data: a code, the facts, and a message. No code reads a message to learn a fact.

/** The kinds of warning. docs/library.md gives the cause of each. */
export type DiagnosticCode =
  | "binary"
  | "few-values"
  | "skewed"
  | "outliers"
  | "dependent"
  | "zero-variance"
  | "wrong-variance"
  | "unequal-variances"
  | "falls-short"
  | "constraint-unproven"
  | "none-feasible-yet"
  | "not-a-share"
  | "failed-runs"
  | "retried-timeouts"
  | "killed-background"
  | "dropped"
  | "mixed-simulators"
  | "tie"
  | "budget"
  | "incomplete"
  | "too-few"
  | "contradicted"
  | "ended-in-error"
  | "quick-commands"
  | "optimised-away"
  | "wide-margin"
  | "pooled-settings"
  | "repeated-rows"
  | "one-process"
  | "unequal-coverage"
  | "likely-denominator"
  | "different-tasks"
  | "single-alternative"
  | "other-outputs"
  | "unusual-goal"
  | "hidden-cells"
  | "summary-rows"
  | "row-left-out"
  | "skipped-missing"
  | "cheaper-unpaired"
  | "resumed"
  | "changed-simulator"
  | "incomplete-log"
  | "hint";

/** Where something was seen, if it concerns one alternative or one call. */
export interface Place {
  /** The alternative. */
  index?: number;
  /** Which of its observations. */
  replication?: number;
}

/** One way to read a file that could be read in several. */
export interface FileReading {
  /** A few plain words, fit for a button. */
  label: string;
  /** Spread them over the options that were given, and read the file again. */
  options: Record<string, string | number | boolean | string[]>;
}

/** One warning, or a note. */
export interface Diagnostic extends Place {
  /** The kind of warning. Later releases may add more, so any string is allowed. */
  code: DiagnosticCode | (string & {});
  /** What was seen and what to do about it. The wording may change. */
  message: string;
  /** True if it takes away the proof, so that the stated confidence may not hold. */
  doubt?: boolean;
  /** The other alternative, if it concerns the differences between two. */
  rival?: number;
  /** True if it only says what was done. Such a note is not among the `warnings`. */
  note?: boolean;
  /** Other ways to read the file. The message ends with a line for each. */
  readings?: FileReading[];
}

/** Warnings for people and for programs, in the same order. */
export interface Warned {
  /** Reasons to doubt the result, each with what to do about it. */
  warnings: string[];
  /** The same, as data; and then any notes. */
  diagnostics: Diagnostic[];
}

export function diagnostic(
  code: DiagnosticCode,
  message: string,
  facts?: Omit<Diagnostic, "code" | "message">,
): Diagnostic {
  return { code, message, ...facts };
}

export function warned(diagnostics: Diagnostic[]): Warned {
  const [warnings, notes] = [diagnostics.filter(({ note }) => !note), diagnostics.filter(({ note }) => note)];
  return { warnings: warnings.map(({ message }) => message), diagnostics: [...warnings, ...notes] };
}

/** A doubt takes away a proof, but gives no claim to a run that made none. */
export function guaranteeGiven<Kind extends string>(guarantee: Kind, found: readonly Diagnostic[]): Kind | "heuristic" {
  return guarantee !== "none" && found.some(({ doubt }) => doubt) ? "heuristic" : guarantee;
}

/** Adds a sentence to a text that may lack its full stop. */
export function followedBy(text: string, sentence: string): string {
  return `${text.replace(/[^.!?]$/, "$&.")} ${sentence}`;
}

/** What an error knows besides its message. */
export interface ErrorFacts extends Place {
  /** What was thrown. */
  cause?: unknown;
  /** As on the error. */
  callFailed?: boolean;
  /** As on the error. */
  readings?: FileReading[] | undefined;
}

/** The kinds of failure. docs/library.md gives the cause of each. */
export type ErrorCode =
  | "invalid-option"
  | "invalid-observation"
  | "invalid-request"
  | "invalid-checkpoint"
  | "invalid-file"
  | "too-large"
  | "simulator-failed"
  | "callback-failed"
  | "runner-failed"
  | "infeasible"
  | "aborted"
  | "no-convergence"
  | "calibration-failed"
  | "unsupported-host";

/** Every error that this package raises. */
export class SelectBestError extends Error {
  /** Always "SelectBestError". */
  override readonly name: string = "SelectBestError";
  /** The kind of failure. Later releases may add more, so any string is allowed. */
  readonly code: ErrorCode | (string & {});
  /** When `selectBest` is interrupted: all that it observed. Pass it as `resume`. */
  declare checkpoint?: string;
  /** When `selectBest` is interrupted: the seed of the run. */
  declare seed?: number;
  /** The alternative, if the error concerns one. */
  declare index?: number;
  /** Which of its observations, if the error concerns one. */
  declare replication?: number;
  /** True if one call failed in a way that `retries` and `onFailure` apply to. */
  declare callFailed?: boolean;
  /** If a file could be read in several ways: each of them. The message has a line for each. */
  declare readings?: FileReading[];

  constructor(code: ErrorCode | (string & {}), message: string, facts: ErrorFacts = {}) {
    super(message, facts);
    this.code = code;
    if (facts.index !== undefined) this.index = facts.index;
    if (facts.replication !== undefined) this.replication = facts.replication;
    if (facts.callFailed) this.callFailed = true;
    if (facts.readings?.length) this.readings = facts.readings;
  }
}

export function failure(code: ErrorCode, message: string, facts?: ErrorFacts): SelectBestError {
  return new SelectBestError(code, message, facts);
}

export function abortedBy(signal: { reason: unknown }): SelectBestError {
  return failure("aborted", "The run was aborted.", { cause: signal.reason });
}

/**
 * Hides the credentials of any URL. A Redis password may hold spaces, follow a path's single slash, or be cut short.
 * A search for "@" that fails takes all that it has passed, so that no text is searched twice.
 */
export function withoutSecrets(text: string): string {
  return text
    .replace(/(rediss?:\/+)(?!\/|\[:password@\])(?:(.*@)|.*)/gi, (rest, scheme: string, secret?: string) =>
      secret ? `${scheme}***@` : rest.replace(/(rediss?:\/+):[^\s"']+/gi, "$1***@"),
    )
    .replace(/:\/\/(?!\[:password@\])(?:(\S*@)|\S*)/g, (rest, secret?: string) => (secret ? "://***@" : rest))
    .replace(/:[^\s:@/]+@(?=[\w.-]+:\d{2,5}\b)/g, ":***@")
    .replace(/([?&]password=)[^&"'\n]*|(password=)[^\s&']*/gi, "$1$2***");
}

/** A short rendering of any value, for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") {
    const text = withoutSecrets(value.slice(0, 2000));
    return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
  }
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** Six significant digits, but never fewer than two decimals: large outputs can differ by little. */
export function significant(value: number): string {
  return String(Math.abs(value) >= 1e4 ? Number(value.toFixed(2)) : Number(value.toPrecision(6)));
}

/** A bound to three digits, never below what it was. */
export function roundedUp(bound: number): number {
  const nearest = Number(bound.toPrecision(3));
  if (nearest >= bound * (1 - 1e-12)) return nearest;
  return Number((nearest + 10 ** (Math.floor(Math.log10(nearest)) - 2)).toPrecision(3));
}

export function messageOf(thrown: unknown): string {
  const message = (thrown as { message?: unknown } | null | undefined)?.message;
  if (typeof message === "string") return message;
  return typeof thrown === "string" ? thrown : show(thrown);
}

/** The `name` that an alternative carries, if any. */
export function nameOf(alternative: unknown): string | undefined {
  const name = typeof alternative === "object" ? (alternative as { name?: unknown } | null)?.name : undefined;
  return typeof name === "string" || typeof name === "number" ? String(name) : undefined;
}

/** What a result calls an alternative. */
export function nameOrIndex(names: readonly string[] | undefined, index: number): string {
  return names?.[index] ?? `alternative ${index}`;
}

/** What follows the word "alternative" in a message. */
export function labelOf(index: number, name: string | undefined): string {
  return name ? `${index} (${show(name)})` : String(index);
}
