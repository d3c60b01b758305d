import { failure, type SelectBestError } from "../errors.js";

/** Messages name options in backticks, which the command line turns into flags. */
export function badFile(message: string): SelectBestError {
  return failure("invalid-file", message);
}

const LARGEST_FILE = 128 * 2 ** 20;

export function checkFileSize(bytes: number): void {
  if (bytes > LARGEST_FILE)
    throw failure("too-large", `The file is too large: the limit is ${LARGEST_FILE / 2 ** 20} MiB.`);
}
