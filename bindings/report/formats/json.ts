import { printableLines } from "../../tables/safe-text.js";
import type { Format } from "../model.js";

export const json: Format = {
  description: "JSON",
  write: ({ fields }) => `${printableLines(JSON.stringify(fields, null, 2))}\n`,
};
