// Errors that carry a run's standings, within a process and between two.
import { type ErrorFacts, failure, messageOf, SelectBestError } from "../diagnostics.js";

type Remains = Pick<SelectBestError, "outcome" | "checkpoint" | "seed">;

/** An error as plain data. Its cause stays behind. */
export type PackedError = Pick<SelectBestError, "code" | "message"> & Omit<ErrorFacts, "cause"> & Remains;

/** The large ones are not enumerable, so that logging the error does not print them. */
export function carrying(error: SelectBestError, { outcome, checkpoint, seed }: Remains): SelectBestError {
  if (seed !== undefined) error.seed = seed;
  return Object.defineProperties(error, {
    outcome: { value: outcome, writable: true },
    checkpoint: { value: checkpoint, writable: true },
  });
}

export function packed(thrown: unknown): PackedError {
  const error = thrown instanceof SelectBestError ? thrown : failure("runner-failed", messageOf(thrown));
  const { code, message, index, replication, callFailed, outcome, checkpoint, seed } = error;
  return { code, message, index, replication, callFailed, outcome, checkpoint, seed };
}

export function unpacked(error: PackedError): SelectBestError {
  return carrying(new SelectBestError(error.code, error.message, error), error);
}
