// Refuses a layout that the file itself speaks against, and gives the other ways to read it.
import { type Diagnostic, diagnostic, type FileReading, show } from "../diagnostics.js";
import { unitColumnOf } from "./cells.js";
import {
  columnsNamed,
  countsUp,
  headsGroups,
  isWhole,
  listed,
  partsOf,
  references,
  tally,
  unexplained,
  withRole,
} from "./columns.js";
import { badFile } from "./file-error.js";
import { keyOf } from "./grid.js";
import {
  isClockHeader,
  isCounterHeader,
  isCountHeader,
  isItemHeader,
  isKindHeader,
  isMeanHeader,
  isNameHeader,
  isQuantityHeader,
  isReplicationHeader,
  isSeries,
  isSpreadHeader,
  isStepHeader,
  isTrialsHeader,
  isValueHeader,
  wordsOf,
} from "./headers.js";
import { MOST_READINGS, Question, reading } from "./readings.js";
import type { Column, Samples, Sheet } from "./types.js";
import { factorBetween, goalFor } from "./units.js";

/** Fewer rows show no pattern. */
const LEAST_ROWS = 6;
/** Whole numbers this many times larger or smaller than the measurements beside them are another quantity. */
const OTHER_SCALE = 100;
/** A pattern that is less likely than this was not made by chance. */
const UNLIKELY = 1e-5;
/** More columns than this are not spelt out in a reading. */
const MOST_SPELT = 8;

export const OVERRULE = "If each row is one independent observation, the long `layout` overrules this check.";

export function onlyRowsWith(header: readonly string[], c: number, values: readonly string[]): FileReading[] {
  const [name] = references(header, [c]);
  return values.map((value) =>
    reading(`Only where ${show(header[c])} is ${show(value)}`, { where: [`${name}=${value}`] }),
  );
}

export function comparing(header: readonly string[], c: number): FileReading {
  return reading(`Compare ${listed(header, [c])}`, { valueColumn: references(header, [c]) });
}

/** Whether a few values each recur in blocks or in a cycle, as a sweep sets them. */
function isSwept(cells: readonly string[]): boolean {
  const runs = cells.filter((cell, n) => cell !== cells[n - 1]);
  const levels = new Set(runs).size;
  if (cells.length < LEAST_ROWS || levels < 2 || 2 * levels > cells.length) return false;
  const block = cells.findIndex((cell) => cell !== cells[0]);
  const isCycle = cells.every((cell, n) => cell === runs[Math.floor(n / block) % levels]);
  return isCycle || (runs.length === levels && block > 1 && cells.at(-1) === cells.at(-2));
}

/** Whether the values repeat too regularly for measurements: each is held for some rows, or recurs in a cycle or equally often. */
export function isByDesign(cells: readonly string[]): boolean {
  const counts = [...tally(cells).values()];
  if (counts.length < 2 || cells.every((cell) => /^[01]$/.test(cell))) return false;
  const chanceOfTie = counts.reduce((sum, count) => sum + (count / cells.length) ** 2, 0);
  const block = cells.findIndex((cell) => cell !== cells[0]);
  const isBlocks = block > 1 && cells.every((cell, n) => n % block === 0 || cell === cells[n - 1]);
  const isHeld = cells.every((cell, n) => cell === cells[n - 1] || cell === cells[n + 1] || n === cells.length - 1);
  const isCycle = cells.every((cell, n) => n < counts.length || cell === cells[n - counts.length]);
  // About how many cells would have to tie with another by chance.
  const ties = isCycle ? cells.length - counts.length : cells.length * (isBlocks ? 1 - 1 / block : Number(isHeld) / 4);
  if (chanceOfTie ** ties < UNLIKELY) return true;
  // The chance that counts come out equal, by the normal approximation.
  const chanceOfEqual = Math.sqrt(counts.length) * (2 * Math.PI * counts[0]) ** ((1 - counts.length) / 2);
  return counts[0] > 1 && counts.every((count) => count === counts[0]) && chanceOfEqual < 100 * UNLIKELY;
}

const isRisingWhole = (cells: readonly string[]): boolean =>
  cells.every((cell, n) => isWhole(cell) && (n === 0 || Number(cell) > Number(cells[n - 1])));

export function risesEvenly(cells: readonly string[]): boolean {
  const [first, second, ...rest] = cells.slice(0, LEAST_ROWS).map(Number);
  const step = second - first;
  return rest.length > 1 && step > 0 && rest.every((x, n) => Math.abs(x - second - (n + 1) * step) < 1e-6 * step);
}

const magnitudeOf = ({ cells }: Column): number =>
  cells.reduce((sum, cell) => sum + Math.abs(Number(cell)), 0) / cells.length;

/** For each of these columns, what it looks like if that is not an alternative. */
function misfitsAmong({ body: { header }, columns }: Sheet, values: readonly number[]): (string | undefined)[] {
  if (values.length < 2 || header.length === 0 || isSeries(values.map((c) => header[c]))) return [];
  const measured = values
    .map((c) => columns[c])
    .find(({ cells }) => !cells.every(isWhole) && 2 * new Set(cells).size > cells.length && !risesEvenly(cells));
  const hasVaried = values.some((c) => 2 * new Set(columns[c].cells).size > columns[c].cells.length);
  // If every column is in order, the file was only sorted.
  const hasUnplanned = values.some((c) => !isByDesign(columns[c].cells) && !isSwept(columns[c].cells));
  const scale = measured ? magnitudeOf(measured) : NaN;
  return values.map((c) => {
    const { header: name = "", cells } = columns[c];
    if (isStepHeader(name) || (isClockHeader(name) && risesEvenly(cells))) return "time steps";
    if ((hasVaried && isSwept(cells)) || (hasUnplanned && isByDesign(cells))) return "settings";
    if (cells.length >= LEAST_ROWS && (countsUp(cells) || (measured && (risesEvenly(cells) || isRisingWhole(cells)))))
      return "counters";
    const ratio = cells.every(isWhole) ? magnitudeOf(columns[c]) / scale : 1;
    const isOther =
      isQuantityHeader(name) || isTrialsHeader(name) || ratio > OTHER_SCALE || (ratio > 0 && ratio < 1 / OTHER_SCALE);
    return isOther || (name !== "" && isCounterHeader(name)) ? "settings or different quantities" : undefined;
  });
}

function groupedBy(columns: readonly number[], keyFor: (c: number) => string): Map<string, number[]> {
  const groups = new Map<string, number[]>();
  for (const c of columns) {
    const key = keyFor(c);
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(c);
  }
  return groups;
}

/** Options' words for these columns: the pattern if it names just them, or else each one. */
function patternFor(header: readonly string[], pattern: string, columns: readonly number[]): string[] {
  const isExact = pattern.includes("*") && columnsNamed("valueColumn", pattern, header).length === columns.length;
  return isExact ? [pattern] : references(header, columns);
}

/** Columns whose headers differ only in a number, such as "split0_r2" and "split1_r2". Scores on training data are left out. */
function seriesAmong(header: readonly string[], columns: readonly number[]): [pattern: string, columns: number[]][] {
  const groups = groupedBy(columns, (c) => (header[c] ?? "").replace(/\d+/, "*"));
  const series = [...groups].filter(([, own]) => own.length > 1).slice(0, MOST_SPELT);
  const tested = series.filter(([pattern]) => !wordsOf(pattern).includes("train"));
  return tested.length > 0 ? tested : series;
}

/** For headers such as "old time", "new time", "old memory" and "new memory": the columns of each metric. */
function metricsAmong(
  { body: { header }, columns }: Sheet,
  values: readonly number[],
): [pattern: string, columns: number[]][] {
  for (const end of [-1, 0]) {
    const groups = [...groupedBy(values, (c) => wordsOf(header[c] ?? "").at(end) ?? "")];
    if (groups.length < 2 || groups.some(([, own]) => own.length < 2 || own.length !== groups[0][1].length)) continue;
    const scales = groups.map(([, [c]]) => magnitudeOf(columns[c])).sort((a, b) => a - b);
    const areApart = scales[scales.length - 1] > (OTHER_SCALE / 5) * scales[0];
    if (areApart || groups.every(([word]) => isQuantityHeader(word) || isTrialsHeader(word)))
      return groups.slice(0, MOST_SPELT).map(([word, own]) => [end === 0 ? `${word}*` : `*${word}`, own]);
  }
  return [];
}

function checkMetrics({ body: { header }, layout }: Sheet, groups: readonly [string, number[]][]): void {
  if (groups.length === 0 || groups[0][1].length === layout.values.length) return;
  const inFirst = new Set(groups[0][1]);
  const examples = [groups[0][1][0], layout.values.find((c) => !inFirst.has(c)) as number];
  throw new Question(
    `These columns seem to hold different metrics, which cannot be mixed: ${listed(header, examples)}.`,
    groups.map(([pattern, own]) =>
      reading(`Compare ${show(pattern)}`, { valueColumn: patternFor(header, pattern, own) }),
    ),
    "If they are all one metric, give `valueColumn` for each, without a *.",
  );
}

/** Readings that take all these columns, for a table that has a label in each row. */
export function readingsAcross(sheet: Sheet, values: readonly number[]): FileReading[] {
  const { body, layout, given } = sheet;
  const { header } = body;
  if (given.layout || layout.kind !== "long" || values.length < 2) return [];
  const labels = sheet.columns[layout.names[0]];
  const series = seriesAmong(header, values);
  const isRepeats = ([pattern]: [string, number[]]): boolean =>
    wordsOf(pattern).some(
      (word) => /^(r|split|fold|seed|trial|block|sample|day|week)$/.test(word) || isReplicationHeader(word),
    );
  const areRows = series.some(isRepeats) || isNameHeader(labels.header);
  const rows = series.map(([pattern, own]) =>
    reading(`Each row is an alternative, measured in ${show(pattern)}`, {
      layout: "rows",
      valueColumn: patternFor(header, pattern, own),
    }),
  );
  const misfits = misfitsAmong(sheet, values);
  if (misfits.some(Boolean) || new Set(labels.cells).size < labels.cells.length) return rows;
  if (series.length === 0) rows.push(reading("Each row is an alternative", { layout: "rows" }));
  if (areRows || given.nameColumn) return rows;
  const wide = reading("Each column is an alternative, and each row an item that all were run on", {
    layout: "wide",
    paired: true,
  });
  return isItemHeader(labels.header ?? "") ? [wide] : [wide, ...rows];
}

function checkWide(sheet: Sheet): void {
  const { body, layout } = sheet;
  const { header } = body;
  const { values } = layout;
  if (header.length > 0 && !layout.ignored.includes(0) && headsGroups(body, sheet.columns, 0)) {
    throw new Question(
      `Only some rows have a cell in ${listed(header, [0])}, as if each named the rows below it.`,
      [reading("They are the alternatives' names", { nameColumn: references(header, [0]) })],
      "If the other columns are the alternatives, name that one with `ignoreColumn`.",
    );
  }
  const kinds = misfitsAmong(sheet, values);
  const ofKind = (...wanted: (string | undefined)[]): number[] => values.filter((_, n) => wanted.includes(kinds[n]));
  const seen = [...new Set(kinds)].flatMap((kind) => (kind ? [`${listed(header, ofKind(kind))} (${kind})`] : []));
  if (seen.length === 0) return;
  const [rest, swept, quantities] = [ofKind(undefined), ofKind("settings"), ofKind("settings or different quantities")];
  const odd = values.filter((_, n) => kinds[n]);
  const readings: FileReading[] = [];
  const repeats = seriesAmong(header, rest).filter(
    ([pattern]) =>
      wordsOf(pattern).some((word) => /^(r|split|)$/.test(word) || isReplicationHeader(word)) || pattern === "*",
  );
  for (const [pattern, own] of repeats) {
    const options = {
      layout: "rows",
      nameColumn: references(header, odd.slice(0, MOST_SPELT)),
      valueColumn: patternFor(header, pattern, own),
    } as const;
    readings.push(reading("Each row is an alternative", options));
  }
  // Rows that follow each other in time are not independent, whichever columns are read.
  if (rest.length > 1 && repeats.length === 0 && !kinds.includes("time steps")) {
    const chosen =
      rest.length <= MOST_SPELT
        ? { valueColumn: references(header, rest) }
        : { ignoreColumn: references(header, [...layout.ignored, ...odd]) };
    // The alternatives in a row share its settings.
    readings.push(
      reading(`The alternatives are ${listed(header, rest, 4)}`, {
        ...chosen,
        ...(swept.length + quantities.length > 0 && { paired: true }),
      }),
    );
  }
  for (const c of swept.length > 0 && rest.length < 2 ? [...rest, ...quantities] : []) {
    const options = { nameColumn: references(header, swept), valueColumn: references(header, [c]) };
    readings.push(reading(`Each row is a run, and its result is ${show(header[c])}`, options));
  }
  throw new Question(
    `Some columns do not look like alternatives: ${seen.join("; ")}.`,
    readings,
    "If each row is a run, give `nameColumn` for each setting and `valueColumn` for the result; each setting needs several runs. If every column is an alternative, the wide `layout` overrules this check.",
  );
}

function checkRows(sheet: Sheet): void {
  const {
    body: { header },
    layout,
  } = sheet;
  const odd = layout.values.filter((c) => isQuantityHeader(header[c] ?? "") || isSpreadHeader(header[c] ?? ""));
  if (odd.length === 0 || isSeries(layout.values.map((c) => header[c]))) return;
  throw badFile(
    `Some columns do not look like repeated observations: ${listed(header, odd)}. Choose those that are with \`valueColumn\` (* matches any text).`,
  );
}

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
  const readings: FileReading[] = [];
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

/** What remains of the doubt about swept settings, once `layout` has said that every column is an alternative. */
function sweptWarnings(sheet: Sheet): Diagnostic[] {
  const { body, layout } = sheet;
  const kinds = misfitsAmong(sheet, layout.values);
  const swept = layout.values.filter((_, n) => kinds[n] === "settings");
  if (swept.length === 0) return [];
  const readings = [
    reading("Leave them out", { ignoreColumn: references(body.header, [...layout.ignored, ...swept]), paired: true }),
  ];
  const message = `Some columns repeat as settings do, and were ranked as alternatives: ${listed(body.header, swept)}.`;
  return [diagnostic("pooled-settings", message, { doubt: true, readings })];
}

/** For headers such as "visitors A", "orders A", "visitors B" and "orders B". */
function checkWideCounts({ body: { header }, layout, settings }: Sheet): Diagnostic[] {
  const trials = header
    .flatMap((name, c) => (isTrialsHeader(name) ? [c] : []))
    .filter((c) => !layout.ignored.includes(c));
  if (trials.length < 2 || layout.values.every((c) => isTrialsHeader(header[c]) || isCounterHeader(header[c])))
    return [];
  const problem = `The alternatives seem to have trials of their own (${listed(header, trials, 4)}), so one may lead only because it had more. Give each alternative rows of its own, with a column for its name, its trials and its successes.`;
  if (!settings.layout && !settings.valueColumn) throw badFile(problem);
  return [diagnostic("likely-denominator", problem, { doubt: true })];
}

/** `layout` overrules what is only guessed, and the column options the doubts that they answer. */
export function checkReading(sheet: Sheet): Diagnostic[] {
  const { body, layout, settings } = sheet;
  const { kind, values } = layout;
  const isChosen = [settings.valueColumn ?? "*"]
    .flat()
    .every((wanted) => !wanted.includes("*") || body.header.includes(wanted));
  const ofCounts = kind === "wide" ? checkWideCounts(sheet) : [];
  if (kind === "rows" && !isChosen) checkMetrics(sheet, seriesAmong(body.header, values));
  if (kind === "rows" && !settings.valueColumn) checkRows(sheet);
  if (kind === "wide" && !isChosen && !settings.layout) checkMetrics(sheet, metricsAmong(sheet, values));
  if (kind === "wide" && !settings.valueColumn && !settings.layout) checkWide(sheet);
  if (kind === "long" && !settings.layout && layout.trials.length === 0) checkSummaries(sheet);
  if (kind !== "wide") checkQuantities(sheet);
  return [...ofCounts, ...(kind === "wide" && !settings.valueColumn && settings.layout ? sweptWarnings(sheet) : [])];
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
