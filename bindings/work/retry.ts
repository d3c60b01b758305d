// What a simulator's error says about trying the call again.

/** Plain data, so that it can cross from a worker. */
export interface RetryAdvice {
  timedOut?: boolean;
  rateLimited?: boolean;
  /** Seconds that the service asked for. */
  retryAfter?: number;
}

/** Seconds before each further try. Five of them outlast a rate limit that lasts a minute. */
const PAUSES = [0.05, 0.3, 2, 10, 60];
/** A rate limit is not over in under a second, so it skips this many of those. */
const SHORT_PAUSES = 2;
/** A service that asks for longer is tried again after this many seconds. */
const LONGEST_PAUSE = 600;
/** How far along an error's chain of causes to look. */
const MOST_CAUSES = 5;

/** The fields that fetch, the common HTTP clients and the providers' own libraries give their errors. */
interface Thrown {
  name?: unknown;
  code?: unknown;
  status?: unknown;
  statusCode?: unknown;
  retryAfter?: unknown;
  "retry-after"?: unknown;
  headers?: unknown;
  responseHeaders?: unknown;
  response?: Thrown | null;
  cause?: Thrown | null;
}

function headerOf(headers: unknown, name: string): unknown {
  if (typeof headers !== "object" || headers === null) return undefined;
  if (typeof (headers as Headers).get === "function") return (headers as Headers).get(name) ?? undefined;
  return Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1];
}

/** From a number of seconds or a date, as in RFC 9110. NaN if it is neither. */
function secondsIn(value: unknown): number {
  const text = String(value ?? "").trim();
  return /^\d+(\.\d+)?$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
}

function retryAfterOf(thrown: Thrown): number | undefined {
  const headers = thrown.headers ?? thrown.responseHeaders ?? thrown.response?.headers;
  return [
    Number(headerOf(headers, "retry-after-ms")) / 1000,
    ...[headerOf(headers, "retry-after"), thrown.retryAfter, thrown["retry-after"]].map(secondsIn),
  ].find((seconds) => seconds >= 0);
}

export function retryAdviceOf(error: unknown): RetryAdvice {
  const advice: RetryAdvice = {};
  let thrown = error as Thrown | null | undefined;
  for (let depth = 0; thrown && depth < MOST_CAUSES; depth++, thrown = thrown.cause) {
    advice.timedOut ||= thrown.name === "TimeoutError" || thrown.code === "ETIMEDOUT";
    advice.rateLimited ||= [thrown, thrown.response].some((part) => (part?.status ?? part?.statusCode) === 429);
    advice.retryAfter ??= retryAfterOf(thrown);
  }
  return advice;
}

/** Seconds to wait after a call has failed `tries` times. */
export function pauseAfter(tries: number, { rateLimited, retryAfter }: RetryAdvice): number {
  const skipped = rateLimited && retryAfter === undefined ? SHORT_PAUSES : 0;
  const usual = PAUSES[Math.min(PAUSES.length - 1, tries - 1 + skipped)];
  return Math.min(LONGEST_PAUSE, Math.max(usual, retryAfter ?? 0));
}
