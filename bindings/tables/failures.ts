// Runs that a file marks as failed. Every format's are found and treated here.
import { type Diagnostic, diagnostic, type FileReading, show } from "../diagnostics.js";
import { listed, unexplained, withRole } from "./columns.js";
import { keyOf } from "./grid.js";
import { booleanOf, isMissing } from "./numbers.js";
import { isFailureWord, isNoResult, isSuccessWord } from "./outcomes.js";
import { Question, reading } from "./readings.js";
import type { Column, Samples, Sheet } from "./types.js";

const STATUS_HEADER = /(status|state)$/;
const SUCCESS_HEADER = /^(is|was)?(success(ful)?|succeeded|ok|valid|completed|finished|solved|converged)$/;
const FAILURE_HEADER =
  /^(is|has|was)?(failed|failure|err(or|ored)?|exception|timed?out|crashed|aborted)(message|msg)?$/;
const EXIT_HEADER = /^((exit|return)(code|status|val|value)?|rc|errorcode)$/;
const HTTP_HEADER = /^(http|response)?(status)?(code)?$/;

export const SKIP_FAILED: FileReading = reading("Leave out the failed runs", { failedRuns: "skip" });
const KEEP_FAILED = reading("Their values count like the rest", { failedRuns: "keep" });

export const truthOf = (cell: string): number => (/^[01](\.0)?$/.test(cell) ? Number(cell) : booleanOf(cell));

/** The test for a cell that marks a failed run, if the column says how each run ended. */
function failureTestFor({ header = "", cells, kind }: Column): ((cell: string) => boolean) | undefined {
  const key = keyOf(header);
  const isBinary = cells.every((cell) => isMissing(cell) || !Number.isNaN(truthOf(cell)));
  if (EXIT_HEADER.test(key) && key !== "return" && cells.every((cell) => /^-?\d+$/.test(cell)))
    return (cell) => Number(cell) !== 0;
  if (key !== "" && HTTP_HEADER.test(key) && cells.includes("200")) return (cell) => !/^([123]\d\d)?$/.test(cell);
  if (SUCCESS_HEADER.test(key) && isBinary) return (cell) => truthOf(cell) === 0;
  if (FAILURE_HEADER.test(key) && (isBinary || kind !== "numbers"))
    return (cell) => !isMissing(cell) && truthOf(cell) !== 0;
  if (cells.some(isSuccessWord)) return isNoResult;
  return STATUS_HEADER.test(key) || kind === "remarks" ? isFailureWord : undefined;
}

export const isSuccessColumn = ({ header = "", kind }: Column): boolean =>
  kind === "booleans" && SUCCESS_HEADER.test(keyOf(header));

/** Whether it holds words or codes for how each run ended, which are neither names nor results. */
export function isStatusColumn(column: Column): boolean {
  const isFailed = column.kind === "booleans" ? undefined : failureTestFor(column);
  return (
    isFailed !== undefined &&
    (isFailed === isFailureWord || isFailed === isNoResult
      ? column.cells.every((cell) => isFailed(cell) || isSuccessWord(cell))
      : !FAILURE_HEADER.test(keyOf(column.header ?? "")) || column.kind === "text")
  );
}

export interface Failures {
  /** The columns that mark them. */
  columns: number[];
  /** By index. */
  rows: ReadonlySet<number>;
  /** Whether their values are left out. */
  areSkipped: boolean;
}

export function failuresIn(sheet: Sheet): Failures {
  const { table, body, columns, settings, given } = sheet;
  const marked = new Set<number>();
  // If how the runs ended is what is compared, the failed ones count.
  if (!table.roles?.status && sheet.layout.kind === "long" && isSuccessColumn(columns[sheet.layout.values[0]]))
    return { columns: [], rows: marked, areSkipped: false };
  // A failure is one even if it is made part of the name.
  const { names } = sheet.layout;
  const inNames =
    names.length > 1 ? names.filter((c) => isStatusColumn(columns[c]) && columns[c].cells.some(isSuccessWord)) : [];
  const marking = [...withRole(body.header, table.roles, "status"), ...inNames, ...unexplained(sheet)].filter((c) => {
    const isFailed = failureTestFor(columns[c]);
    let found = false;
    for (let r = body.start; isFailed && r < body.rows.length; r++) {
      if (!body.rows[r][c] || !isFailed(body.rows[r][c])) continue;
      marked.add(r);
      found = true;
    }
    return found;
  });
  // Some commands, such as diff, always exit with 1.
  const areAll = marked.size > 0 && body.rows.every((row, r) => r < body.start || row.length === 0 || marked.has(r));
  const areSkipped = settings.failedRuns === "skip" && !(areAll && given.failedRuns === undefined);
  return { columns: marking, rows: marked, areSkipped };
}

const meanOf = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/** Whether failing never helps an alternative, as when a time-out is recorded at its limit. */
function areWorse({ samples, rows }: Samples, failed: ReadonlySet<number>, sign: number): boolean {
  const part = (i: number, isFailed: boolean): number[] =>
    samples[i].filter((x, n) => !Number.isNaN(x) && failed.has(rows[i][n]) === isFailed);
  const sound = samples.map((_, i) => part(i, false));
  const overall = meanOf(sound.flat());
  return samples.every((_, i) => {
    const bad = part(i, true);
    return bad.length === 0 || sign * meanOf(bad) < sign * (sound[i].length > 0 ? meanOf(sound[i]) : overall);
  });
}

/** As in `3 of 10 for "a"`. */
export function shares({ names, samples }: Samples, counts: readonly number[]): string {
  const all = names.flatMap((name, i) =>
    counts[i] > 0 ? [`${counts[i]} of ${samples[i].length} for ${show(name)}`] : [],
  );
  return all.slice(0, 4).join(", ") + (all.length > 4 ? `, and some for ${all.length - 4} more` : "");
}

/** About failed runs whose values were read. It asks, if they could make an alternative look good. */
function keptRuns(sheet: Sheet, found: Samples, failures: Failures, counts: number[]): Diagnostic {
  const { body, settings } = sheet;
  const { goal, failedRuns, layout } = settings;
  const some = `By ${listed(body.header, failures.columns)}, some runs failed: ${shares(found, counts)}.`;
  if (goal && areWorse(found, failures.rows, goal === "max" ? 1 : -1)) {
    const message = `${some} Their values are worse than the rest, and count as they are.`;
    return diagnostic("failed-runs", message, failedRuns ? { note: true } : { doubt: true, readings: [KEEP_FAILED] });
  }
  const risk = "A run that fails can look good, as a quick error does.";
  if (failedRuns || layout)
    return diagnostic("failed-runs", `${some} Their values count as they are. ${risk}`, {
      doubt: true,
      readings: failedRuns ? [] : [SKIP_FAILED],
    });
  throw new Question(`${some} ${risk}`, goal ? [SKIP_FAILED] : [SKIP_FAILED, KEEP_FAILED]);
}

/** Missing values cast doubt if one alternative lost this much more of its share than another. */
const LOPSIDED = 0.1;

/** Says what failed or is missing. Returns the samples, without any alternative that has too little left. */
export function accountForLosses(
  sheet: Sheet,
  found: Samples,
  failures: Failures,
  sawFailure: boolean,
  least: number,
): { left: Samples; diagnostics: Diagnostic[] } {
  const { names, samples, rows } = found;
  const count = (test: (isLost: boolean, isFailed: boolean) => boolean): number[] =>
    samples.map((sample, i) =>
      sample.reduce((n, x, at) => n + Number(test(Number.isNaN(x), failures.rows.has(rows[i][at]))), 0),
    );
  const kept = count((isLost, isFailed) => isFailed && !isLost);
  const diagnostics = kept.some(Boolean) ? [keptRuns(sheet, found, failures, kept)] : [];
  const lost = count((isLost) => isLost);
  if (!lost.some(Boolean)) return { left: found, diagnostics };

  const hasEnough = (i: number): boolean => samples[i].length - lost[i] >= least;
  const canDrop =
    sheet.layout.kind === "summaries" || (!sheet.settings.keepUnmeasured && names.some((_, i) => hasEnough(i)));
  const stays = (_: unknown, i: number): boolean => lost[i] === 0 || hasEnough(i) || !canDrop;
  const gone = names.filter((name, i) => !stays(name, i));
  const leastShare = lost.reduce((low, n, i) => Math.min(low, n / (samples[i].length || 1)), 1);
  const isLopsided = lost.some((n, i) => n > 1 && n / samples[i].length > leastShare + LOPSIDED);
  const hasFailed = sawFailure || count((isLost, isFailed) => isLost && isFailed).some(Boolean);
  const what = `${hasFailed ? "Failed runs" : "Missing values"} were left out: ${shares(found, lost)}.`;
  if (gone.length === names.length) throw new Question(`${what} Too little is left to compare.`, []);
  const cannot = gone.length > 0 ? ` Too little is left to rank ${gone.slice(0, 4).map(show).join(", ")}.` : "";
  const bias = lost.some((n, i) => n > 0 && stays(n, i))
    ? " That favours an alternative whose runs fail when the result would be bad."
    : "";
  if (hasFailed || isLopsided || gone.length > 0)
    diagnostics.push(diagnostic("failed-runs", what + cannot + bias, { doubt: true }));
  return {
    left: { names: names.filter(stays), samples: samples.filter(stays), rows: rows.filter(stays) },
    diagnostics,
  };
}
