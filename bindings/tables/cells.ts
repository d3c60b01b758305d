// Turns cells into numbers: their decimal mark and their unit, and those that are missing or failed.
import { show } from "../diagnostics.js";
import { isObservation } from "../validate.js";
import { isWhole, place, UNCALCULATED } from "./columns.js";
import { SKIP_FAILED } from "./failures.js";
import { badFile } from "./file-error.js";
import { isUnitHeader } from "./headers.js";
import { booleanOf, type Cell, decimalOf, isMissing, looksNumeric, parseNumber } from "./numbers.js";
import { isNoResult, isTimeOut } from "./outcomes.js";
import { Remedy, reading } from "./readings.js";
import type { Body, Decimal, Sheet } from "./types.js";
import { differingUnits, factorBetween, isCurrency, splitClock, splitUnit } from "./units.js";

export function uncalculated(body: Body, r: number, c: number): Error {
  return badFile(
    `${place(body, r, c)}: this formula was never calculated. Open the workbook in a spreadsheet program, recalculate it and save it.`,
  );
}

function* numbersIn({ body: { rows, start }, layout }: Sheet): Generator<Cell> {
  const { values, counts, deviations, trials, per } = layout;
  const wanted = new Set([values, counts, deviations, trials, per].flat());
  for (let r = start; r < rows.length; r++) {
    for (const [c, text] of rows[r].entries())
      if (wanted.has(c))
        yield { text: looksNumeric(text) ? text : ((splitUnit(text) ?? splitClock(text))?.number ?? text), row: r + 1 };
  }
}

/** Trials are whole, so beside a plain 480 the mark in 12,000 groups thousands. */
function decimalOfTrials({ columns, layout }: Sheet): Decimal | undefined {
  const trials = layout.trials.flatMap((c) => columns[c].cells);
  const mark = trials.find((cell) => /^[1-9]\d{0,2}([.,]\d{3})+$/.test(cell))?.at(-4);
  const isSure =
    mark &&
    (trials.some((cell) => cell.includes(mark) && !cell.endsWith("000")) ||
      [...trials, ...columns[layout.values[0]].cells].some(isWhole));
  return isSure ? (mark === "," ? "point" : "comma") : undefined;
}

export function decimalIn(sheet: Sheet): Decimal {
  return sheet.settings.decimal ?? decimalOfTrials(sheet) ?? decimalOf(numbersIn(sheet), sheet.table.delimiter);
}

/** The column that gives each row's unit, if there is one whose units all measure the same thing. */
export function unitColumnOf({ body: { header, rows, start }, layout }: Sheet): number | undefined {
  const c = header.findIndex(isUnitHeader);
  if (c < 0 || [layout.names, layout.values, layout.ignored].some((part) => part.includes(c))) return undefined;
  const units = new Set<string>();
  for (let r = start; r < rows.length; r++) if (rows[r][c]) units.add(rows[r][c]);
  const [first] = units;
  return [...units].every((unit) => factorBetween(unit, first) > 0) ? c : undefined;
}

/** The units that the headers give the values, by column, if they differ. A column without one may have it in its cells. */
export function headerUnitsOf({ body: { header }, layout }: Sheet): ReadonlyMap<number, string> {
  const read = [...layout.values, ...layout.deviations];
  return new Map(differingUnits(read.map((c) => header[c] ?? ""))?.map((unit, n) => [read[n], unit]));
}

/** Reads cells that hold one quantity, each in the unit of the first. */
export class CellReader {
  /** Empty for bare numbers, and undefined until one is read. */
  unit: string | undefined;
  /** Whether it passed over a cell such as "timeout". */
  sawFailure: boolean = false;
  private readonly factors: Map<string, number> = new Map();

  constructor(
    private readonly sheet: Sheet,
    private readonly decimal: Decimal,
    private readonly unitColumn: number = -1,
    readonly headerUnits: ReadonlyMap<number, string> = new Map(),
  ) {}

  /** NaN if the options say to pass over the cell. */
  read(r: number, c: number): number {
    const value = this.tryRead(r, c);
    if (isObservation(value)) return value;
    const { body, settings } = this.sheet;
    const cell = body.rows[r][c] ?? "";
    if (!Number.isNaN(value)) throw badFile(`${place(body, r, c)}: ${show(cell)} is too large; the limit is 1e100.`);
    if (settings.skipMissing && isMissing(cell)) return NaN;
    if (settings.failedRuns !== "skip" || !isNoResult(cell)) throw this.refusal(r, c, cell);
    this.sawFailure = true;
    return NaN;
  }

  /** NaN for whatever is not a number. */
  tryRead(r: number, c: number): number {
    const row = this.sheet.body.rows[r];
    const cell = row[c] ?? "";
    const bare = parseNumber(cell, this.decimal);
    if (!Number.isNaN(bare))
      return this.converted(
        bare,
        this.unitColumn < 0 ? (this.headerUnits.get(c) ?? "") : (row[this.unitColumn] ?? ""),
        r,
        c,
      );
    const { kind, cells } = this.sheet.columns[c];
    // Among measurements, "failed" is not a 0.
    if (kind === "booleans" || cells.length === 0) return booleanOf(cell);
    const parts = splitUnit(cell) ?? splitClock(cell);
    return parts ? this.converted(parseNumber(parts.number, this.decimal), parts.unit, r, c) : NaN;
  }

  private converted(value: number, unit: string, r: number, c: number): number {
    if (unit === this.unit || Number.isNaN(value) || (value === 0 && unit === "")) return value;
    this.unit ??= unit;
    const factor = this.factors.get(unit) ?? (isCurrency(unit + this.unit) ? 1 : factorBetween(unit, this.unit));
    this.factors.set(unit, factor);
    if (factor > 0) return value * factor;
    const { body } = this.sheet;
    const [own, others] = [unit, this.unit].map((name) => (name ? `the unit ${show(name)}` : "no unit"));
    throw badFile(
      `${place(body, r, c)}: ${show(body.rows[r][c])} has ${own}, but earlier values have ${others}. Give them units of one kind, or choose other columns with \`valueColumn\`.`,
    );
  }

  private refusal(r: number, c: number, cell: string): Error {
    const { body, layout, settings } = this.sheet;
    if (cell === UNCALCULATED) return uncalculated(body, r, c);
    const problem = `${place(body, r, c)}: ${cell ? show(cell) : "an empty cell"} is not a number.`;
    if (isMissing(cell)) return new Remedy(problem, [reading("Pass over such cells", { skipMissing: true })]);
    if (isTimeOut(cell)) {
      // Only with pairs do the hard items leave every alternative alike.
      const isPaired = settings.paired ?? layout.pairs.length > 0;
      return new Remedy(
        `${problem} Write the time limit there, or a penalty. Leaving it out would favour an alternative that times out.`,
        isPaired ? [reading("Compare on the items that all finished", { failedRuns: "skip" })] : [],
        isPaired
          ? ""
          : "If all ran the same items, `paired` or `pairColumn` lets you compare on those that all finished.",
      );
    }
    if (isNoResult(cell)) return new Remedy(problem, [SKIP_FAILED]);
    if (!Number.isNaN(parseNumber(cell, this.decimal === "point" ? "comma" : "point")))
      return badFile(`${problem} Numbers are being read with a decimal ${this.decimal}; \`decimal\` changes that.`);
    const mayBeHeader = layout.kind === "wide" && r <= body.start + 1 && !body.rows[r].some(looksNumeric);
    return new Remedy(problem, mayBeHeader ? [reading("This row is the header", { headerRow: r + 1 })] : []);
  }
}
