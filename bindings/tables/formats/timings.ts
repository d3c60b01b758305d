// The table that every benchmark tool's repetitions become.
import { show } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import { checkExtent } from "../limits.js";
import type { Table } from "../types.js";
import { isFields } from "./json.js";

export interface Timing {
  name: string;
  /** The raw repetitions. */
  values: readonly unknown[];
  /** Such as "ms", "us/op" or "ops/s". */
  unit: string;
  /** Each becomes a column, for `where` and `nameColumn`. */
  parameters?: unknown;
}

const SECONDS: Readonly<Record<string, number>> = { ns: 1e-9, us: 1e-6, ms: 1e-3, s: 1, min: 60, hr: 3600, day: 86400 };

/** What a value in one unit is multiplied by to be in another. NaN if they measure different things. */
function factorBetween(from: string, to: string): number {
  if (from === to) return 1;
  const [[fromTop, fromBottom], [toTop, toBottom]] = [from.split("/"), to.split("/")];
  if (fromBottom === toBottom) return SECONDS[fromTop] / SECONDS[toTop];
  return fromTop === toTop ? SECONDS[toBottom] / SECONDS[fromBottom] : NaN;
}

/** Values are in the first timing's unit, where they can be. */
export function timingsTable(format: string, timings: readonly Timing[], notes: string[] = []): Table {
  if (timings.length === 0) throw badFile(`This file of ${format} has no raw repetitions.`);
  const parametersOf = ({ parameters }: Timing): Record<string, unknown> => (isFields(parameters) ? parameters : {});
  const keys = [...new Set(timings.flatMap((timing) => Object.keys(parametersOf(timing))))];
  const [{ unit: common }] = timings;
  const rows = [["benchmark", "value", "unit", ...keys]];
  const units = new Set<string>();
  for (const timing of timings) {
    const { name, values, unit } = timing;
    if (values.length === 0) throw badFile(`${show(name)} has no raw repetitions.`);
    checkExtent(rows.length + values.length, rows[0].length);
    const factor = factorBetween(unit, common);
    const shown = factor ? common : unit;
    units.add(shown);
    const settings = keys.map((key) => String(parametersOf(timing)[key] ?? ""));
    for (const value of values) {
      const converted = typeof value === "number" && factor ? value * factor : value;
      rows.push([name, String(converted), shown, ...settings]);
    }
  }
  return {
    format,
    rows,
    delimiter: ",",
    known: { headerRow: 1, decimal: "point", nameColumn: "benchmark", valueColumn: "value" },
    notes: [`in ${[...units].join(" or ")}`, ...notes],
    rowName: (index) => `Repetition ${index}`,
  };
}
