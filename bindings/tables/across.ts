// Checks the layouts whose observations lie across several columns: that those hold one metric, and no settings.
import { type Diagnostic, diagnostic, type FileReading, show } from "../diagnostics.js";
import { columnsNamed, countsUp, headsGroups, isWhole, listed, references } from "./columns.js";
import { badFile } from "./file-error.js";
import {
  describeSample,
  isClockHeader,
  isCounterHeader,
  isItemHeader,
  isNameHeader,
  isQuantileHeader,
  isQuantityHeader,
  isReplicationHeader,
  isSeries,
  isSpreadHeader,
  isStatisticHeader,
  isStepHeader,
  isTrialsHeader,
  wordsOf,
} from "./headers.js";
import { MOST_SPELT } from "./offers.js";
import { isByDesign, isRisingWhole, isSwept, LEAST_ROWS, magnitudeOf, risesEvenly } from "./patterns.js";
import { Question, reading } from "./readings.js";
import type { Sheet } from "./types.js";
import { differingUnits, factorBetween } from "./units.js";

/** Whole numbers this many times larger or smaller than the measurements beside them are another quantity. */
const OTHER_SCALE = 100;
/** For each of these columns, what it looks like if that is not an alternative. */
function misfitsAmong({ body: { header }, columns }: Sheet, values: readonly number[]): (string | undefined)[] {
  if (values.length < 2 || header.length === 0 || isSeries(values.map((c) => header[c]))) return [];
  const measured = values
    .map((c) => columns[c])
    .find(({ cells }) => !cells.every(isWhole) && 2 * new Set(cells).size > cells.length && !risesEvenly(cells));
  const hasVaried = values.some((c) => 2 * new Set(columns[c].cells).size > columns[c].cells.length);
  // If every column is in order, the file was only sorted.
  const hasUnplanned = values.some((c) => !isByDesign(columns[c].cells) && !isSwept(columns[c].cells));
  // Units that will be converted account for any difference in scale.
  const areConverted = differingUnits(values.map((c) => header[c] ?? ""))?.every(
    (unit, _, [first]) => factorBetween(unit, first) > 0,
  );
  const scale = measured && !areConverted ? magnitudeOf(measured) : NaN;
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
export function seriesAmong(
  header: readonly string[],
  columns: readonly number[],
): [pattern: string, columns: number[]][] {
  const groups = groupedBy(columns, (c) => (header[c] ?? "").replace(/\d+/, "*"));
  const series = [...groups].filter(([, own]) => own.length > 1).slice(0, MOST_SPELT);
  const tested = series.filter(([pattern]) => !wordsOf(pattern).includes("train"));
  return tested.length > 0 ? tested : series;
}

/** For headers such as "old time", "new time", "old memory" and "new memory": the columns of each metric. */
export function metricsAmong(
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

export function checkMetrics({ body: { header }, layout }: Sheet, groups: readonly [string, number[]][]): void {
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
  const isDescribed = describeSample(header);
  const series = seriesAmong(header, isDescribed ? values.filter((c) => !isStatisticHeader(header[c])) : values);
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
  if (isDescribed || misfits.some(Boolean) || new Set(labels.cells).size < labels.cells.length) return rows;
  if (series.length === 0) rows.push(reading("Each row is an alternative", { layout: "rows" }));
  if (areRows || given.nameColumn) return rows;
  const wide = reading("Each column is an alternative, and each row an item that all were run on", {
    layout: "wide",
    paired: true,
  });
  return labels.header && (isItemHeader(labels.header) || isCounterHeader(labels.header)) ? [wide] : [wide, ...rows];
}

export function checkWide(sheet: Sheet): void {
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

/** Refuses columns that describe a sample. Only naming each of them overrules this. */
export function checkStatistics({ body: { header }, layout }: Sheet): void {
  const read = layout.values.map((c) => header[c] ?? "");
  if (!describeSample(read) && !(describeSample(header) && read.some(isQuantileHeader))) return;
  const statistics = layout.values.filter((c) => isStatisticHeader(header[c]));
  throw badFile(
    `These are summary statistics, not observations: ${listed(header, statistics)}. Summaries need \`sdColumn\` and \`countColumn\`, and no \`layout\` or \`paired\`. If there are observations too, give \`valueColumn\` for each column of them.`,
  );
}

export function checkRows(sheet: Sheet): void {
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

/** What remains of the doubt about swept settings, once `layout` has said that every column is an alternative. */
export function sweptWarnings(sheet: Sheet): Diagnostic[] {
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
export function checkWideCounts({ body: { header }, layout, settings }: Sheet): Diagnostic[] {
  const trials = header
    .flatMap((name, c) => (isTrialsHeader(name) ? [c] : []))
    .filter((c) => !layout.ignored.includes(c));
  if (trials.length < 2 || layout.values.every((c) => isTrialsHeader(header[c]) || isCounterHeader(header[c])))
    return [];
  const problem = `The alternatives seem to have trials of their own (${listed(header, trials, 4)}), so one may lead only because it had more. Give each alternative rows of its own, with a column for its name, its trials and its successes.`;
  if (!settings.layout && !settings.valueColumn) throw badFile(problem);
  return [diagnostic("likely-denominator", problem, { doubt: true })];
}
