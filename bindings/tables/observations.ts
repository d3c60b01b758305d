// The one reader of observation files.
import { type Diagnostic, diagnostic, show, warned } from "../diagnostics.js";
import { invalid } from "../validate.js";
import { bodyOf } from "./body.js";
import { columnsOf, holdsRuns, listed, partsOf, withRole } from "./columns.js";
import { checkDenominators } from "./denominators.js";
import { accountForLosses, failuresIn } from "./failures.js";
import { footerWarnings } from "./footers.js";
import { opened } from "./formats/index.js";
import { observationsOf, sizeOf } from "./grouping.js";
import { layoutOf } from "./layout.js";
import { checkReading, checkRunNames, checkTasks } from "./misreadings.js";
import { comparing } from "./offers.js";
import { checkContent, checked, OF_OBSERVATIONS } from "./options.js";
import { checkPooling } from "./pooling.js";
import { MOST_READINGS, reading, withReadings } from "./readings.js";
import { gather } from "./samples.js";
import { openedTogether } from "./several.js";
import { withoutSuspects } from "./suspects.js";
import type { Data, NamedFile, Observations, ReadOptions, Samples, Settings, Sheet, Table } from "./types.js";
import { goalFor } from "./units.js";
import { Values } from "./values.js";

function describe({ body: { header }, layout, table }: Sheet): string[] {
  const { kind, names, values, pairs, averages, trials, per, counts, deviations, width } = layout;
  const used = new Set([...partsOf(layout), ...withRole(header, table.roles, "status", "quantities")]);
  const ignored = Array.from({ length: width }, (_, c) => c).filter((c) => !used.has(c));
  const parts: [string, number[]][] = [
    ["names from", names],
    [kind === "summaries" ? "means from" : trials.length > 0 ? "successes from" : "values from", values],
    ["out of", trials],
    ["divided by", per],
    [
      `${[...counts.map(() => "counts"), ...deviations.map(() => "deviations")].join(" and ")} from`,
      [...counts, ...deviations],
    ],
    ["averaged by", averages],
    ["paired by", pairs],
    ["ignored", ignored],
  ];
  return parts.flatMap(([label, columns]) => (columns.length > 0 ? [`${label} ${listed(header, columns)}`] : []));
}

function metricOf({ body: { header }, layout: { kind, values, per } }: Sheet): { metric?: string } {
  const parts = [...values, ...per].map((c) => header[c]);
  return kind === "long" && parts.every(Boolean) ? { metric: parts.join(" per ") } : {};
}

/** The data, with their size in words. */
function dataOf(
  sheet: Sheet,
  found: Samples,
  values: Values,
  paired: boolean,
): { data: Data; size: string; notes: string[]; skipped?: string } {
  const { kind, trials, pairs, averages } = sheet.layout;
  if (kind === "summaries") {
    const summaries = values.summaries(found);
    return { data: { summaries }, size: `${summaries.reduce((n, { count }) => n + count, 0)} observations`, notes: [] };
  }
  if (sheet.layout.counts.length > 0) {
    const data = values.frequencies(found);
    const sizes = data.summaries?.map(({ count }) => count) ?? data.counts?.map((count) => count.trials) ?? [];
    return { data, size: `${sizes.reduce((a, b) => a + b, 0)} observations`, notes: [] };
  }
  if (trials.length > 0 && pairs.length + averages.length === 0) {
    const counts = values.counts(found);
    const notes = values.areRates ? ["each rate was turned into the nearest whole number of successes"] : [];
    return { data: { counts }, size: `${counts.reduce((n, count) => n + count.trials, 0)} trials`, notes };
  }
  const { samples, ...said } = observationsOf(sheet, found, values.weightAt, paired);
  return { data: { samples }, size: `${sizeOf(samples)} observations`, ...said };
}

/** Doubts about what is being asked of the file. */
function checkPurpose(
  { table, body: { header }, layout, given }: Sheet,
  names: readonly string[],
  unit: string = "",
): Diagnostic[] {
  const found: Diagnostic[] = [];
  const [column] = layout.values;
  if (names.length === 1) {
    const message = `There is only one alternative, ${show(names[0])}, so nothing was compared. Give a file for each alternative, or name the column that tells them apart with \`nameColumn\`.`;
    found.push(diagnostic("single-alternative", message, { doubt: true }));
  }
  const measure = unit || header[column];
  const goal = table.isBenchmark ? goalFor(measure) : undefined;
  if (goal && given.goal && goal !== given.goal) {
    const message = `The values are in ${show(measure)}, where ${goal === "max" ? "more" : "less"} is better, but the goal is ${given.goal}. That picks the worst.`;
    found.push(diagnostic("unusual-goal", message, { doubt: true, readings: [reading("Pick the best", { goal })] }));
  }
  const others = withRole(header, table.roles, "outputs").filter((c) => c !== column);
  if (others.length > 0 && !given.valueColumn && !table.known?.valueColumn) {
    const readings = others.slice(0, MOST_READINGS).map((c) => comparing(header, c));
    found.push(diagnostic("other-outputs", `This compares the first output, ${show(header[column])}.`, { readings }));
  }
  return found;
}

function readTable(table: Table, given: Settings): Observations {
  const settings: Settings = { ...table.known, ...given };
  const { closingRows, ...body } = bodyOf(table, settings);
  const columns = columnsOf(body);
  const layout = layoutOf({ table, body, columns, settings, given });
  const sheet: Sheet = { table, body, columns, layout, settings, given };
  const ofLayout = checkReading(sheet);
  const failures = failuresIn(sheet);
  const values = new Values(sheet, failures);
  const least = holdsRuns(layout) ? 2 : 1;
  const all = gather(sheet, values.valueAt);
  checkRunNames(sheet, all);
  const suspects = withoutSuspects(sheet, all, failures.rows);
  const sawFailure = values.cells.sawFailure || suspects.sound !== all;
  const { left, diagnostics: losses } = accountForLosses(sheet, suspects.sound, failures, sawFailure, least);
  // The columns that mark failed runs are dealt with.
  const examined = {
    ...sheet,
    layout: { ...layout, ignored: [...layout.ignored, ...failures.columns, ...suspects.columns] },
  };
  const doubts = [
    ...ofLayout,
    ...checkDenominators(examined, left, values.decimal),
    ...checkPooling(examined, left, values.weightAt),
    ...checkTasks(sheet, left),
  ];
  const paired = settings.paired ?? layout.pairs.length > 0;
  const { data, size, notes, skipped } = dataOf(sheet, left, values, paired);
  const { unit, headerUnits } = values.cells;
  const { where = [] } = settings;
  const passedOver = closingRows.map((label) => `passed over the closing row ${show(label)}`);
  const phrases = [
    `Read ${table.format}, ${layout.kind} layout: ${left.names.length} alternatives, ${size}`,
    ...describe(sheet),
    ...(unit ? [headerUnits.size > 0 ? `converted from the headers' units to ${unit}` : `in ${unit}`] : []),
    ...(table.notes ?? []),
    ...notes,
    ...passedOver,
    ...(where.length > 0 ? [`only rows with ${[...new Set(where)].map(show).join(", ")}`] : []),
    ...(skipped ? [skipped] : []),
  ];
  return {
    names: left.names,
    ...data,
    paired,
    fromRun: table.isFromRun ?? false,
    reading: `${phrases.join("; ")}.`,
    ...metricOf(sheet),
    ...warned([
      ...suspects.diagnostics,
      ...losses,
      ...doubts,
      ...(table.diagnostics ?? []),
      ...checkPurpose(sheet, left.names, unit),
      ...(layout.kind === "wide" ? footerWarnings(data.samples ?? []) : []),
      ...passedOver.map((phrase) => diagnostic("row-left-out", `The reader ${phrase}.`, { note: true })),
      ...(skipped ? [diagnostic("skipped-missing", `The reader ${skipped}.`, { note: true })] : []),
    ]),
  };
}

/** Opens one file or several. `size` is their length together. */
export async function tableReader(
  content: unknown,
  caller: string,
): Promise<{ tableFor: (options: Settings) => Table; size: number }> {
  const files: NamedFile[] = Array.isArray(content) ? content : [{ name: "", content }];
  if (files.length === 0 || files.some((file) => typeof file?.name !== "string"))
    throw invalid(`${caller} takes several files as an array of objects, each with a name and a content.`);
  for (const file of files) checkContent(file.content, caller);
  return {
    tableFor: files.length > 1 ? await openedTogether(files) : await opened(files[0].content),
    size: files.reduce((sum, file) => sum + file.content.length, 0),
  };
}

/**
 * Reads a file's bytes, or text that is already decoded. Several files are several alternatives, named by their files.
 * `compare` and `screen` take the result as it is.
 *
 * @example
 * const observations = await readObservations("a,b\n1.5,4\n2.5,5\n");
 * compare({ ...observations, goal: "max" });
 */
export async function readObservations(
  content: string | Uint8Array | readonly NamedFile[],
  options: ReadOptions = {},
): Promise<Observations> {
  const given: Settings = checked(options, "readObservations", OF_OBSERVATIONS);
  const { tableFor, size } = await tableReader(content, "readObservations");
  return withReadings((settings) => readTable(tableFor(settings), settings), given, size);
}
