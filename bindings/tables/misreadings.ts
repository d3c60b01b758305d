// Refuses a layout that the file itself speaks against, and gives the other ways to read it.
import { type Diagnostic, diagnostic, type FileReading, show } from "../diagnostics.js";
import {
  checkMetrics,
  checkRows,
  checkStatistics,
  checkWide,
  checkWideCounts,
  metricsAmong,
  seriesAmong,
  sweptWarnings,
} from "./across.js";
import { unitColumnOf } from "./cells.js";
import { holdsRuns, listed, partsOf, references, tally, unexplained, withRole } from "./columns.js";
import { countReadings } from "./denominators.js";
import { isStatusColumn } from "./failures.js";
import { checkFrequencies } from "./frequencies.js";
import { keyOf } from "./grid.js";
import {
  isCounterHeader,
  isCountHeader,
  isItemHeader,
  isKindHeader,
  isMeanHeader,
  isReplicationHeader,
  isSpreadHeader,
  isValueHeader,
} from "./headers.js";
import { checkTotals } from "./margins.js";
import { MOST_SPELT, onlyRowsWith } from "./offers.js";
import { isByDesign } from "./patterns.js";
import { MOST_READINGS, Question, reading } from "./readings.js";
import type { Samples, Sheet } from "./types.js";
import { factorBetween, goalFor } from "./units.js";

export const isDeviationHeader = (header: string): boolean =>
  /^(sd|std|stdev|stddev|standarddeviation)$/.test(keyOf(header));

/** Refuses rows that are means with their spread. */
export function checkSummaries(sheet: Sheet): void {
  const { table, body, columns, layout } = sheet;
  const { header } = body;
  const unused = unexplained(sheet).filter((c) => columns[c].kind !== "remarks");
  const spread = unused.filter((c) => isSpreadHeader(header[c]));
  const counts = unused.filter((c) => isCountHeader(header[c]));
  const nameCells = columns[layout.names[0]].cells;
  const isRowPerName = layout.names.length === 1 && new Set(nameCells).size === nameCells.length;
  const isLikely =
    spread.length > 0 && (counts.length > 0 || isRowPerName || table.usualCount) && !header.some(isReplicationHeader);
  if (!isLikely) return;
  const means =
    layout.values.length > 0
      ? layout.values
      : unused.filter((c) => isMeanHeader(header[c]) || isValueHeader(header[c]));
  const deviations = spread.filter((c) => isDeviationHeader(header[c]));
  const readings: FileReading[] = [...(table.lists?.keys() ?? [])].map((name) =>
    reading(`The observations are the lists in ${show(name)}`, { valueColumn: [name] }),
  );
  if (means.length === 1 && deviations.length === 1) {
    const options = { valueColumn: references(header, means), sdColumn: references(header, deviations)[0] };
    for (const countColumn of references(header, counts))
      readings.push(reading(`Each row sums up ${show(countColumn)} runs`, { ...options, countColumn }));
    const count = table.usualCount;
    if (count && counts.length === 0)
      readings.push(reading(`Each row sums up ${count} runs, as is usual for this tool`, { ...options, count }));
  }
  const size =
    counts.length > 0 ? "`countColumn`" : "`count` (how many runs each row sums up, which the file does not say)";
  throw new Question(
    `These rows look like summaries, not observations: they have ${listed(header, [...counts, ...spread])}.`,
    readings,
    `Summaries need ${size} and \`sdColumn\` (a standard deviation, not an error). Use the raw repetitions if you have them.`,
  );
}

/** Refuses rows that a column says are of different metrics, or in units that cannot be converted. */
function checkQuantities(sheet: Sheet): void {
  const { table, body, layout, settings } = sheet;
  const { header, rows, start } = body;
  const poolable = withRole(header, table.roles, "poolable");
  const used = new Set([
    ...partsOf(layout),
    ...layout.ignored,
    unitColumnOf(sheet),
    ...(layout.averages.length > 0 ? poolable : []),
  ]);
  const guessed = settings.layout ? [] : unexplained(sheet).filter((c) => isKindHeader(header[c]));
  for (const c of [...withRole(header, table.roles, "quantities"), ...guessed].filter((c) => !used.has(c))) {
    const all = new Set<string>();
    for (let r = start; r < rows.length && all.size < 100; r++) if (rows[r][c]) all.add(rows[r][c]);
    if (all.size < 2) continue;
    const kinds = [...all];
    const [name] = references(header, [c]);
    // Units that can be converted stay together, and a benchmark's unit says which way is better.
    const readings = kinds.flatMap((kind, n) => {
      if (kinds.slice(0, n).some((earlier) => factorBetween(earlier, kind) > 0)) return [];
      const where = kinds.filter((other) => factorBetween(other, kind) > 0).map((other) => `${name}=${other}`);
      const goal = table.isBenchmark ? goalFor(kind) : undefined;
      return [
        reading(`Compare ${show(kind)}`, { where, ...(goal && settings.goal && goal !== settings.goal && { goal }) }),
      ];
    });
    throw new Question(
      `The rows hold different quantities: ${show(header[c])} has ${kinds.slice(0, 8).map(show).join(", ")}${all.size > 8 ? " and more" : ""}.`,
      poolable.includes(c)
        ? [...readings.slice(0, MOST_READINGS - 1), reading("Average over them in each run", { averageBy: ["run"] })]
        : readings,
      "Choose one with `where`.",
    );
  }
}

/** `layout` overrules what is only guessed, and the column options the doubts that they answer. */
export function checkReading(sheet: Sheet): Diagnostic[] {
  const { body, layout, settings } = sheet;
  const { kind, values } = layout;
  const isChosen = [settings.valueColumn ?? "*"]
    .flat()
    .every((wanted) => !wanted.includes("*") || body.header.includes(wanted));
  const ofCounts = kind === "wide" ? checkWideCounts(sheet) : [];
  if ((kind === "rows" || kind === "wide") && settings.layout && !isChosen) checkStatistics(sheet);
  if (kind === "rows" && !isChosen) checkMetrics(sheet, seriesAmong(body.header, values));
  if (kind === "rows" && !settings.valueColumn) checkRows(sheet);
  const ofTotals = (kind === "wide" || kind === "rows") && !settings.valueColumn ? checkTotals(sheet) : [];
  if (kind === "wide" && !isChosen && !settings.layout) checkMetrics(sheet, metricsAmong(sheet, values));
  if (kind === "wide" && !settings.valueColumn && !settings.layout) checkWide(sheet);
  if (kind === "long" && !settings.layout && layout.trials.length === 0) checkSummaries(sheet);
  if (kind !== "wide") checkQuantities(sheet);
  checkFrequencies(sheet);
  return [
    ...ofCounts,
    ...ofTotals,
    ...(kind === "wide" && !settings.valueColumn && settings.layout ? sweptWarnings(sheet) : []),
  ];
}

/** Warns if a tool's benchmarks were run on different tasks, such as inputs of several sizes, and are ranked together. */
export function checkTasks({ table, body, given }: Sheet, { rows }: Samples): Diagnostic[] {
  if (given.nameColumn || given.layout) return [];
  const { header } = body;
  const mixed = withRole(header, table.roles, "tasks").flatMap((c) => {
    const levels = [...tally(rows.map(([r]) => body.rows[r]?.[c] ?? ""))].filter(([value]) => value !== "");
    const shared = levels.filter(([, count]) => count > 1).map(([value]) => value);
    return levels.length > 1 && shared.length > 0 ? [{ c, shared }] : [];
  });
  // A number is more likely than a word to be the size of the task.
  const numeric = mixed.filter(({ shared }) => shared.every((value) => /^\d/.test(value)));
  const chosen = numeric.length > 0 ? numeric : mixed;
  if (chosen.length === 0) return [];
  const message = `Benchmarks that differ in ${listed(
    header,
    chosen.map(({ c }) => c),
  )} are ranked together, so the leader may only have had the easiest task.`;
  const readings = chosen.flatMap(({ c, shared }) => onlyRowsWith(header, c, shared.slice(0, MOST_SPELT)));
  return [diagnostic("different-tasks", message, { doubt: true, readings })];
}

/** Asks, if the names only tell the runs apart while other columns group them. */
export function checkRunNames(sheet: Sheet, { samples }: Samples): void {
  const { body, columns, layout, settings } = sheet;
  const { header } = body;
  const areRuns = layout.kind === "long" && holdsRuns(layout);
  if (!areRuns || settings.nameColumn || settings.keepUnmeasured || samples.some(({ length }) => length > 1)) return;
  const groupings = unexplained(sheet).filter((c) => {
    const { kind, cells } = columns[c];
    const levels = new Set(cells).size;
    const isSetting = kind === "numbers" ? isByDesign(cells) : kind !== "remarks";
    const isOther = isStatusColumn(columns[c]) || isCounterHeader(header[c]) || isItemHeader(header[c]);
    return isSetting && !isOther && levels > 1 && 2 * levels <= cells.length;
  });
  if (groupings.length === 0 || countReadings(sheet).length > 0) return;
  throw new Question(
    `Each row has its own ${listed(header, layout.names)}, so those seem to name runs. An alternative needs several runs.`,
    [reading(`The alternatives are in ${listed(header, groupings)}`, { nameColumn: references(header, groupings) })],
    "Give `nameColumn` once for each column that tells the alternatives apart.",
  );
}
