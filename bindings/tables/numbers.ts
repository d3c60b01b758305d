import { show } from "../diagnostics.js";
import { Remedy, reading } from "./readings.js";
import type { Decimal } from "./types.js";

export type { Decimal };

const PLAIN = {
  point: /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i,
  comma: /^[+-]?(\d+(,\d*)?|,\d+)(e[+-]?\d+)?$/i,
};
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}([,'’\s]\d{3})+(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}([.'’\s]\d{3})+(,\d*)?$/,
};

/** A number as the readers take it, whose thousands may be grouped. NaN unless the whole text is one. */
export function parseNumber(cell: string, decimal: Decimal = "point"): number {
  const text = cell.includes("−") ? cell.replaceAll("−", "-") : cell;
  if (PLAIN[decimal].test(text)) return Number(decimal === "point" ? text : text.replace(",", "."));
  if (!GROUPED[decimal].test(text)) return NaN;
  return Number(decimal === "point" ? text.replace(/[^-\d.]/g, "") : text.replace(/[^-\d,]/g, "").replace(",", "."));
}

export function looksNumeric(cell: string): boolean {
  return !Number.isNaN(parseNumber(cell, "point")) || !Number.isNaN(parseNumber(cell, "comma"));
}

/** NaN unless the cell is a whole number, whose thousands may be grouped. */
export function wholeOf(cell: string = ""): number {
  if (/^\d+(\.0)?$|^\d(\.\d+)?e\+?\d+$/i.test(cell)) return Number.isInteger(Number(cell)) ? Number(cell) : NaN;
  return /^[1-9]\d{0,2}([,.'’\s]\d{3})+$/.test(cell) ? Number(cell.replace(/\D/g, "")) : NaN;
}

/** 1 or 0 for a word such as TRUE or fail, and otherwise NaN. */
export function booleanOf(cell: string): number {
  if (/^(true|yes|pass(ed)?)$/i.test(cell)) return 1;
  return /^(false|no|fail(ed)?)$/i.test(cell) ? 0 : NaN;
}

/** Whether a cell is empty, or holds what some tool writes for a missing value. */
export function isMissing(cell: string): boolean {
  return /^(|#?n\/?a|<na>|nan|null|none|missing|[-.?])$/i.test(cell);
}

export interface Cell {
  text: string;
  /** From 1, as a spreadsheet shows it. */
  row: number;
}

/** Cells that settle the decimal mark, beyond which the rest are not read. */
const ENOUGH_EVIDENCE = 100;

/**
 * The decimal mark of these cells, by a vote of those that only one mark can read. If every mark is
 * followed by exactly three digits, the delimiter's custom decides, or else the user must.
 */
export function decimalOf(cells: Iterable<Cell>, delimiter: string): Decimal {
  const votes = { point: 0, comma: 0 };
  const unsure: Partial<Record<Decimal, Cell>> = {};
  let hasHundreds = false;
  for (const cell of cells) {
    const point = parseNumber(cell.text, "point");
    const comma = parseNumber(cell.text, "comma");
    if (Number.isNaN(point) !== Number.isNaN(comma)) votes[Number.isNaN(comma) ? "point" : "comma"]++;
    else if (point === comma) hasHundreds ||= Math.abs(point) >= 100;
    else if (!Number.isNaN(point)) unsure[cell.text.includes(",") ? "comma" : "point"] ??= cell;
    if (votes.point + votes.comma >= ENOUGH_EVIDENCE) break;
  }
  if (votes.point + votes.comma > 0) return votes.comma > votes.point ? "comma" : "point";
  const custom = delimiter === ";" ? "comma" : "point";
  // 987 beside 1,234 suggests thousands, whatever the custom.
  const doubtful =
    unsure[custom === "comma" ? "point" : "comma"] ?? (hasHundreds && delimiter !== "," ? unsure[custom] : undefined);
  if (!doubtful) return custom;
  const readings = (["point", "comma"] as const).map((decimal) =>
    reading(`It is ${parseNumber(doubtful.text, decimal)}`, { decimal }),
  );
  throw new Remedy(
    `Row ${doubtful.row}: ${show(doubtful.text)} is ambiguous, since its mark could be decimal or group thousands.`,
    readings,
  );
}
