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

  constructor(code: ErrorCode | (string & {}), message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function failure(code: ErrorCode, message: string, options?: { cause?: unknown }): SelectBestError {
  return new SelectBestError(code, message, options);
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

/** What follows the word "alternative" in a message. */
export function labelOf(index: number, name: string | undefined): string {
  return name ? `${index} (${show(name)})` : String(index);
}
