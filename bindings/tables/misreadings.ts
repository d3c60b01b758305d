// Refuses a reading that the file itself speaks against, and says which options give each other reading.
import { type Diagnostic, diagnostic, show } from "../diagnostics.js";
import { type Column, countsUp, isWhole, listed } from "./columns.js";
import { badFile } from "./file-error.js";
import {
  isClockHeader,
  isCounterHeader,
  isCountHeader,
  isKindHeader,
  isQuantityHeader,
  isReplicationHeader,
  isSeries,
  isSpreadHeader,
  isStepHeader,
} from "./headers.js";
import type { Body, Layout, Settings } from "./types.js";

/** Fewer rows show no pattern. */
const LEAST_ROWS = 6;
/** Whole numbers this many times larger or smaller than the measurements beside them are another quantity. */
const OTHER_SCALE = 100;

/** Whether a few values each recur in blocks or in a cycle, as a sweep sets them. */
function isSwept(cells: readonly string[]): boolean {
  const runs = cells.filter((cell, n) => cell !== cells[n - 1]);
  const levels = new Set(runs).size;
  if (cells.length < LEAST_ROWS || levels < 2 || 2 * levels > cells.length) return false;
  const block = cells.findIndex((cell) => cell !== cells[0]);
  const isCycle = cells.every((cell, n) => cell === runs[Math.floor(n / block) % levels]);
  return isCycle || (runs.length === levels && block > 1 && cells.at(-1) === cells.at(-2));
}

const isRisingWhole = (cells: readonly string[]): boolean =>
  cells.every((cell, n) => isWhole(cell) && (n === 0 || Number(cell) > Number(cells[n - 1])));

function risesEvenly(cells: readonly string[]): boolean {
  const [first, second, ...rest] = cells.slice(0, LEAST_ROWS).map(Number);
  const step = second - first;
  return rest.length > 1 && step > 0 && rest.every((x, n) => Math.abs(x - second - (n + 1) * step) < 1e-6 * step);
}

const magnitudeOf = ({ cells }: Column): number =>
  cells.reduce((sum, cell) => sum + Math.abs(Number(cell)), 0) / cells.length;

function checkWide(header: readonly string[], columns: readonly Column[], { values }: Layout): void {
  if (values.length < 2 || header.length === 0 || isSeries(values.map((c) => header[c]))) return;
  const measured = values
    .map((c) => columns[c])
    .find(({ cells }) => !cells.every(isWhole) && 2 * new Set(cells).size > cells.length && !risesEvenly(cells));
  const hasVaried = values.some((c) => 2 * new Set(columns[c].cells).size > columns[c].cells.length);
  const scale = measured ? magnitudeOf(measured) : NaN;
  const looksLike = (column: Column): string | undefined => {
    const { header: name = "", cells } = column;
    if (isStepHeader(name) || (isClockHeader(name) && risesEvenly(cells))) return "time steps";
    if (hasVaried && isSwept(cells)) return "settings";
    if (cells.length >= LEAST_ROWS && (countsUp(cells) || (measured && (risesEvenly(cells) || isRisingWhole(cells)))))
      return "counters";
    const ratio = cells.every(isWhole) ? magnitudeOf(column) / scale : 1;
    const isOther = isQuantityHeader(name) || ratio > OTHER_SCALE || (ratio > 0 && ratio < 1 / OTHER_SCALE);
    return isOther || (name !== "" && isCounterHeader(name)) ? "settings or different quantities" : undefined;
  };
  const kinds = values.map((c) => looksLike(columns[c]));
  const seen = [...new Set(kinds)].flatMap((kind) =>
    kind
      ? [
          `${listed(
            header,
            values.filter((_, n) => kinds[n] === kind),
          )} (${kind})`,
        ]
      : [],
  );
  if (seen.length === 0) return;
  const rest = values.filter((_, n) => !kinds[n]);
  const flags = rest.slice(0, 6).map((c) => `\`valueColumn\` ${show(header[c])}`);
  throw badFile(
    [
      `Some columns do not look like alternatives: ${seen.join("; ")}.`,
      "  If each row is one run: `nameColumn` for each setting, and `valueColumn` for the result. Each setting needs several runs.",
      "  If each row is an alternative: `layout` rows, `nameColumn`, and `valueColumn` for its observations (* matches any text).",
      ...(rest.length > 1 && !rest.every((c) => isWhole(header[c]))
        ? [
            `  If the other columns are the alternatives: ${flags.join(" ")}${rest.length > 6 ? " and so on (* matches any text)" : ""}`,
          ]
        : []),
      "  If every column is an alternative: `layout` wide",
    ].join("\n"),
  );
}

/** For each alternative, how often each value of the column occurs. Undefined if it has too many to be a setting. */
function levelsWithin({ rows, start }: Body, { names }: Layout, column: number): Map<string, number>[] | undefined {
  const byName = new Map<string, Map<string, number>>();
  for (let r = start; r < rows.length; r++) {
    if (rows[r].length === 0) continue;
    const name = names.length === 1 ? rows[r][names[0]] : names.map((c) => rows[r][c]).join("\0");
    const levels = byName.get(name) ?? new Map<string, number>();
    const cell = rows[r][column] ?? "";
    byName.set(name, levels.set(cell, (levels.get(cell) ?? 0) + 1));
    if (levels.size > 1000) return undefined;
  }
  return [...byName.values()];
}

/** A setting's values recur within an alternative: equally often if they are numbers, which could be another result. */
function isSetting({ kind, header = "" }: Column, within: readonly Map<string, number>[]): boolean {
  if (within.every((levels) => levels.size === 1) || within.some((levels) => levels.has(""))) return false;
  const counts = within.flatMap((levels) => [...levels.values()]);
  if (/^param/i.test(header)) return true;
  return counts.every((count) => count > 1 && (kind === "text" || count === counts[0]));
}

/** Returns warnings, for what the user's own choice of names has overruled. */
function checkLong(
  body: Body,
  columns: readonly Column[],
  layout: Layout,
  isNamed: boolean,
  ownColumns: readonly number[],
): Diagnostic[] {
  const { header } = body;
  const used = new Set([...layout.names, ...layout.values, ...layout.pairs, ...ownColumns]);
  const unused = header.flatMap((_, c) => (used.has(c) || columns[c].kind === "remarks" ? [] : [c]));
  const overrule = "If each row is one independent observation, set `layout` to long.";
  const spread = unused.filter((c) => isSpreadHeader(header[c]));
  const count = unused.filter((c) => isCountHeader(header[c]));
  const nameCells = columns[layout.names[0]].cells;
  const isRowPerName = layout.names.length === 1 && new Set(nameCells).size === nameCells.length;
  if (spread.length > 0 && (count.length > 0 || isRowPerName) && !header.some(isReplicationHeader)) {
    throw badFile(
      `These rows look like summaries, not observations: they have ${listed(header, [...count, ...spread])}. Use the raw repetitions if you have them. Otherwise give \`countColumn\` and \`sdColumn\` (a standard deviation, not an error), with \`nameColumn\` or \`where\` to leave one row for each alternative. ${overrule}`,
    );
  }
  const settings: number[] = [];
  for (const c of unused) {
    if (isCounterHeader(header[c])) continue;
    const within = levelsWithin(body, layout, c);
    const varies = !within || within.some((levels) => levels.size > 1);
    const isClock =
      isClockHeader(header[c]) && risesEvenly(within ? [...within[0].keys()] : [...new Set(columns[c].cells)]);
    if (varies && (isStepHeader(header[c]) || isClock)) {
      throw badFile(
        `These rows look like time steps (${show(header[c])}), which are not independent replications. Keep one step of each run, as in \`where\` ${show(`${header[c]}=${body.rows.findLast((row) => row.length > c)?.[c]}`)}. ${overrule}`,
      );
    }
    const all = new Set(within?.flatMap((levels) => [...levels.keys()]));
    if (isKindHeader(header[c]) && all.size > 1) {
      throw badFile(
        `The rows hold different quantities: ${show(header[c])} has ${[...all].slice(0, 8).map(show).join(", ")}. Choose one, as in \`where\` ${show(`${header[c]}=${[...all][0]}`)}. ${overrule}`,
      );
    }
    if (within && isSetting(columns[c], within)) settings.push(c);
  }
  if (settings.length === 0) return [];
  const message = `Within one alternative, the rows differ in ${listed(header, settings)}. To tell them apart, give \`nameColumn\` for each of ${listed(header, [...layout.names, ...settings])}. To keep one value, use \`where\` column=value. To pool them, set \`layout\` to long.`;
  if (isNamed) return [diagnostic("pooled-settings", message)];
  throw badFile(message);
}

/** Returns warnings. `layout` overrules every doubt, and the column options those that they answer. */
export function checkReading(
  body: Body,
  columns: readonly Column[],
  layout: Layout,
  options: Settings,
  ownColumns: readonly number[] = [],
): Diagnostic[] {
  if (layout.kind === "rows" && !options.valueColumn) {
    const odd = layout.values.filter(
      (c) => isQuantityHeader(body.header[c] ?? "") || isSpreadHeader(body.header[c] ?? ""),
    );
    if (odd.length === 0 || isSeries(layout.values.map((c) => body.header[c]))) return [];
    throw badFile(
      `Some columns do not look like repeated observations: ${listed(body.header, odd)}. Choose those that are with \`valueColumn\` (* matches any text).`,
    );
  }
  if (options.layout) return [];
  if (layout.kind === "wide" && !options.valueColumn) checkWide(body.header, columns, layout);
  return layout.kind === "long" ? checkLong(body, columns, layout, options.nameColumn !== undefined, ownColumns) : [];
}
