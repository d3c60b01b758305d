// Reads a row's value, out of its trials or over its denominator; and the rows that are counts or summaries.
import type { Summary } from "../analysis/types.js";
import { show } from "../diagnostics.js";
import { isObservation } from "../validate.js";
import { CellReader, decimalIn, headerUnitsOf, unitColumnOf } from "./cells.js";
import { listed, place } from "./columns.js";
import { type Failures, SKIP_FAILED } from "./failures.js";
import { badFile } from "./file-error.js";
import { isMissing, parseNumber } from "./numbers.js";
import { Remedy } from "./readings.js";
import type { Data, Decimal, Samples, Sheet } from "./types.js";

export class Values {
  readonly decimal: Decimal;
  readonly cells: CellReader;
  /** Whether successes are given as a share of the trials, as in 0.04 or 4%. */
  readonly areRates: boolean;
  private readonly denominators: CellReader;

  constructor(
    private readonly sheet: Sheet,
    private readonly failures: Failures,
  ) {
    const { columns, layout } = sheet;
    this.decimal = decimalIn(sheet);
    this.cells = new CellReader(sheet, this.decimal, unitColumnOf(sheet), headerUnitsOf(sheet));
    this.denominators = new CellReader(sheet, this.decimal);
    const isRate = (cell: string): boolean => cell.endsWith("%") || parseNumber(cell, this.decimal) % 1 > 0;
    this.areRates = layout.trials.length > 0 && columns[layout.values[0]].cells.some(isRate);
  }

  /** The row's trials or denominator, or else 1. */
  readonly weightAt = (r: number): number => {
    const { body, layout } = this.sheet;
    if (layout.per.length > 0) return this.denominators.read(r, layout.per[0]);
    if (layout.trials.length === 0) return 1;
    return layout.trials.reduce((sum, c) => {
      const count = this.denominators.read(r, c);
      if (count < 0 || count % 1 > 0) throw badFile(`${place(body, r, c)}: trials must be a whole number, at least 0.`);
      return sum + count;
    }, 0);
  };

  /** With trials, it is the share of them that succeeded. NaN passes over it. */
  readonly valueAt = (r: number, c: number): number => {
    const { body, layout, settings } = this.sheet;
    if (this.failures.rows.has(r)) {
      if (this.failures.areSkipped) return NaN;
      if (!settings.skipMissing && !settings.failedRuns && isMissing(body.rows[r][c] ?? ""))
        throw new Remedy(`${place(body, r, c)}: this run failed, and has no value.`, [SKIP_FAILED]);
    }
    const value = this.cells.read(r, c);
    if (Number.isNaN(value) || layout.per.length + layout.trials.length === 0) return value;
    const weight = this.weightAt(r);
    if (Number.isNaN(weight)) return NaN;
    if (layout.trials.length > 0) return this.shareOf(value, weight, r, c);
    if (weight > 0 && isObservation(value / weight)) return value / weight;
    throw badFile(`${place(body, r, layout.per[0])}: the value cannot be divided by ${weight}.`);
  };

  private shareOf(value: number, trials: number, r: number, c: number): number {
    const { body, layout } = this.sheet;
    const isPercent = this.cells.unit === "%" || /%|percent|pct/i.test(body.header[c] ?? "");
    const successes = this.areRates ? (isPercent ? value / 100 : value) * trials : value;
    if (successes >= 0 && successes <= trials && (this.areRates || Number.isInteger(value)))
      return trials === 0 ? 0 : Math.round(successes) / trials;
    throw badFile(
      `${place(body, r, c)}: ${show(body.rows[r][c])} is no number or share of successes out of ${trials} (${listed(body.header, layout.trials)}). To divide any amount by a column, use \`perColumn\` in place of \`trialsColumn\`.`,
    );
  }

  counts({ samples, rows }: Samples): { successes: number; trials: number }[] {
    return samples.map((shares, i) => {
      const total = { successes: 0, trials: 0 };
      for (const [n, share] of shares.entries()) {
        if (Number.isNaN(share)) continue;
        const trials = this.weightAt(rows[i][n]);
        total.successes += Math.round(share * trials);
        total.trials += trials;
      }
      return total;
    });
  }

  /** For rows that each give a value and how often it occurred. Values of 0 and 1 alone are successes out of trials. */
  frequencies({ names, samples, rows }: Samples): Data {
    const { body, layout, settings } = this.sheet;
    const [c] = layout.counts;
    if (rows.every(({ length }) => length === 1))
      throw badFile("Summaries need one `sdColumn`, and either one `countColumn` or a `count`.");
    if (settings.paired || layout.pairs.length + layout.averages.length > 0)
      throw badFile("Values that `countColumn` counts cannot be paired or averaged.");
    const summaries = samples.map((sample, i) => {
      const seen = sample.flatMap((x, n) => {
        const times = Number.isNaN(x) ? 0 : this.denominators.read(rows[i][n], c);
        if (times < 0 || times % 1 > 0)
          throw badFile(`${place(body, rows[i][n], c)}: a count must be a whole number, at least 0.`);
        return times > 0 ? [{ x, times }] : [];
      });
      const count = seen.reduce((sum, { times }) => sum + times, 0);
      if (count === 0) throw badFile(`${show(names[i])} has no observations: its counts are all 0.`);
      const mean = seen.reduce((sum, { x, times }) => sum + x * times, 0) / count;
      const squares = seen.reduce((sum, { x, times }) => sum + times * (x - mean) ** 2, 0);
      return { count, mean, variance: squares / Math.max(1, count - 1) };
    });
    if (!samples.every((sample) => sample.every((x) => x === 0 || x === 1))) return { summaries };
    return { counts: summaries.map(({ count, mean }) => ({ successes: Math.round(count * mean), trials: count })) };
  }

  summaries({ samples, rows }: Samples): Summary[] {
    const { body, layout, settings } = this.sheet;
    const [[countColumn], [sdColumn]] = [layout.counts, layout.deviations];
    return rows.map(([r], i) => {
      const count = settings.count ?? this.denominators.read(r, countColumn);
      const sd = this.cells.read(r, sdColumn);
      if (!Number.isInteger(count) || count < 1)
        throw badFile(`${place(body, r, countColumn)}: a count must be a whole number, at least 1.`);
      if (!(sd >= 0)) throw badFile(`${place(body, r, sdColumn)}: a standard deviation must be a number, at least 0.`);
      return { count, mean: samples[i][0], variance: sd * sd };
    });
  }
}
