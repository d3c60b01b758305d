import { failure, type SelectBestError } from "../diagnostics.js";

/** Messages name options in backticks, which the command line turns into flags. */
export function badFile(message: string): SelectBestError {
  return failure("invalid-file", message);
}
