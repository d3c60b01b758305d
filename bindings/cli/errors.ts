import { SelectBestError } from "../index.js";

export function badUsage(message: string): SelectBestError {
  return new SelectBestError("invalid-option", message);
}
