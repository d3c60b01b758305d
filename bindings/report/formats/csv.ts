import { csvCell } from "../../tables/safe-text.js";
import type { Format } from "../model.js";

export const csv: Format = {
  description: "the table as CSV",
  write: ({ records: { columns, rows } }) =>
    [columns.map(({ heading }) => heading), ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join(""),
};
