// Looks at each column that is not read, to see whether an alternative's rows may be pooled as they are. They may not if
// they are steps in time, differ in a setting, repeat one item, or cover other items than another alternative's.
import { type Diagnostic, diagnostic, type FileReading, show } from "../diagnostics.js";
import { listed, partsOf, references, tally, unexplained, withRole } from "./columns.js";
import { type Crossing, clusteringOf, coverageOf, crossingOf } from "./crossing.js";
import type { Weights } from "./grouping.js";
import {
  isClockHeader,
  isCounterHeader,
  isItemHeader,
  isNameHeader,
  isReplicationHeader,
  isStepHeader,
  isTaskHeader,
} from "./headers.js";
import { onlyRowsWith } from "./offers.js";
import { isMeasurement, risesEvenly } from "./patterns.js";
import { Question, reading } from "./readings.js";
import type { Column, Samples, Sheet } from "./types.js";

/** A column with more values than this holds items, which are not alternatives. */
const MOST_SETTINGS = 7;
/** A setting that explains this share of the spread within the alternatives swamps the rest. */
const SWAMPING = 0.8;

/** What one column shows. The groups themselves are not kept, since they may be as many as the rows. */
interface Finding {
  c: number;
  /** The first few of its values. */
  levels: string[];
  /** Whether the alternatives share most of its values. */
  isCrossed: boolean;
  isSetting: boolean;
  /** Whether it says which of many items, runs or users a row belongs to, with several rows for each. */
  isRepeated: boolean;
  /** Whether rows that agree in it have similar values; and the share of the spread that it explains. */
  isClustered: boolean;
  explained: number;
  /** Whether the alternatives' mixes of it differ, and how surely that moves their means. */
  imbalance: "clear" | "possible" | undefined;
  reverses: boolean;
  /** If it counts time: the last step that every alternative reached. */
  lastStep: string | undefined;
}

/** A setting's values recur within an alternative: equally often if they are numbers, which could be another result. */
function isSetting({ kind, header = "" }: Column, { groups }: Crossing, sizes: ReadonlyMap<string, number>): boolean {
  if (isCounterHeader(header) || groups.some((own) => own.has("") || own.size > 1000)) return false;
  return /^param/i.test(header) || (!sizes.has("1") && (kind === "text" || sizes.size === 1));
}

function lastStepOf({ header = "" }: Column, { groups }: Crossing): string | undefined {
  const steps = [...groups[0].keys()];
  if (!isStepHeader(header) && !(isClockHeader(header) && risesEvenly(steps))) return undefined;
  const shared = steps.filter((step) => groups.every((own) => own.has(step)));
  return (shared.length > 0 ? shared : steps).reduce((last, step) => (Number(step) < Number(last) ? last : step));
}

function findingFor(
  sheet: Sheet,
  found: Samples,
  weightAt: Weights,
  c: number,
  isParameter: boolean,
): Finding | undefined {
  const { body, columns, layout, table, given } = sheet;
  const column = columns[c];
  const { header = "", kind } = column;
  const isCounted = layout.trials.length > 0;
  const crossing = crossingOf(found, (r) => body.rows[r][c] ?? "", isCounted ? weightAt : undefined);
  const { groups } = crossing;
  if (groups.every((own) => own.size < 2)) return undefined;
  const sizes = tally(groups.flatMap((own) => Array.from(own.values(), ({ rows }) => String(rows))));
  const cells = groups.reduce((sum, own) => sum + own.size, 0);
  // The values of another result recur at random, and those of a design equally often.
  const isLabel = kind === "text" || isItemHeader(header) || isCounterHeader(header);
  const [usualSize] = [...sizes].find(([, count]) => count >= (isLabel ? 0.8 : 0.95) * cells) ?? [];
  const isRegular = usualSize !== undefined;
  const { isClustered, explained } = clusteringOf(crossing);
  const { overlap, isEqual, shift, reverses, hasItemEffect } = coverageOf(crossing);
  const isCrossed = overlap >= (isLabel ? 0.25 : 0.75);
  const levels = new Set<string>();
  for (const own of groups) for (const key of own.keys()) if (levels.size <= MOST_SETTINGS) levels.add(key);
  const canSkew = isCrossed && (isLabel || (isRegular && cells >= 6)) && !levels.has("");
  const isSuspect = hasItemEffect || (shift > 0.5 && (kind === "text" || isItemHeader(header)));
  // A replay takes each sample from its start, so it expects some to be longer.
  const mayMatter =
    !isEqual &&
    !given.keepUnmeasured &&
    !given.sharedItems &&
    (isTaskHeader(header) || (canSkew && isRegular && isSuspect && !isReplicationHeader(header)));
  return {
    ...{ c, levels: [...levels], isCrossed, isClustered, explained, reverses },
    isSetting:
      isParameter ||
      isSetting(column, crossing, sizes) ||
      Boolean(table.isJoined && !given.nameColumn && isNameHeader(header)),
    isRepeated:
      (isLabel ? sizes.size > 1 || !sizes.has("1") : Number(usualSize) > 1) &&
      !levels.has("") &&
      (levels.size > MOST_SETTINGS || isItemHeader(header) || isCounterHeader(header)),
    imbalance: canSkew && shift > 1 ? "clear" : mayMatter ? "possible" : undefined,
    lastStep: isParameter ? undefined : lastStepOf(column, crossing),
  };
}

function asOneObservation({ body: { header } }: Sheet, { c, isCrossed }: Finding): FileReading {
  const column = references(header, [c]);
  return reading(
    `Each ${show(header[c])} is one observation`,
    isCrossed ? { pairColumn: column } : { averageBy: column },
  );
}

function checkSteps(sheet: Sheet, findings: readonly Finding[]): void {
  const { body, layout, settings } = sheet;
  const isGrouped = layout.pairs.length + layout.averages.length > 0;
  // Steps whose values do not change along the way are repeats, which grouping has dealt with.
  const steps = findings.find(({ lastStep, isClustered }) => lastStep !== undefined && (isClustered || !isGrouped));
  if (!steps || settings.layout) return;
  const items = steps.isClustered ? [] : findings.filter((one) => one !== steps && one.isRepeated);
  throw new Question(
    `These rows look like time steps (${show(body.header[steps.c])}), which are not independent replications.`,
    [
      ...items.map((one) => asOneObservation(sheet, one)),
      ...onlyRowsWith(body.header, steps.c, [steps.lastStep as string]),
    ],
    `Keep one step of each run with \`where\`. To average over the steps, name their column with \`ignoreColumn\` and the runs' with \`averageBy\`.`,
  );
}

function checkCoverage(sheet: Sheet, findings: readonly Finding[]): Diagnostic[] {
  const {
    body: { header },
    layout,
    settings,
  } = sheet;
  const finding =
    findings.find(({ imbalance }) => imbalance === "clear") ?? findings.find(({ imbalance }) => imbalance);
  if (!finding) return [];
  const { c, imbalance, levels, reverses } = finding;
  const problem = `The alternatives were not measured on the same mix of ${show(header[c])}, and the values ${imbalance === "clear" ? "" : "may "}depend on it. So one may lead only because it had the easier ones.`;
  const pairColumn = references(header, [...new Set([...layout.pairs, c])]);
  const readings =
    levels.length > 3 || layout.pairs.includes(c)
      ? [reading(`Match them by ${show(header[c])}, on those that all have`, { pairColumn, sharedItems: true })]
      : onlyRowsWith(header, c, levels);
  // Seeds are drawn at random, so a mix of them that matters is only bad luck. And a few labels may be another result.
  const isSure =
    imbalance === "clear" &&
    !isReplicationHeader(header[c]) &&
    (levels.length > 3 || reverses || layout.trials.length > 0);
  if (isSure && !settings.layout)
    throw new Question(problem, readings, "If that column is a result too, name it with `ignoreColumn`.");
  return [diagnostic("unequal-coverage", problem, { doubt: true, readings })];
}

function checkRepeats(sheet: Sheet, findings: readonly Finding[]): Diagnostic[] {
  const repeats = findings.filter(({ isRepeated, isClustered }) => isRepeated && isClustered);
  if (repeats.length === 0) return [];
  const message = `Rows with the same ${listed(
    sheet.body.header,
    repeats.map(({ c }) => c),
  )} are alike, so they are not independent observations, and the intervals may be far too narrow.`;
  const readings = sheet.layout.pairs.length > 0 ? [] : repeats.map((one) => asOneObservation(sheet, one));
  return [diagnostic("repeated-rows", message, { doubt: true, readings })];
}

function checkSettings(sheet: Sheet, findings: readonly Finding[]): Diagnostic[] {
  const {
    table,
    body: { header },
    layout,
    settings,
  } = sheet;
  if (findings.length === 0 || settings.layout) return [];
  const varying = findings.map(({ c }) => c);
  const items = findings.filter(({ isRepeated }) => isRepeated);
  const named = (label: string, columns: number[]): FileReading =>
    reading(label, { nameColumn: references(header, columns) });
  const [{ c, levels }] = findings;
  const readings = [
    ...(table.isJoined && !settings.nameColumn
      ? [named(`Pool the files, and compare ${listed(header, varying)}`, varying)]
      : []),
    ...items.map((one) => asOneObservation(sheet, one)),
    ...(items.some((one) => isItemHeader(header[one.c]))
      ? []
      : [named(`Name them by ${listed(header, varying)} too`, [...layout.names, ...varying])]),
    ...(items.length === 0 ? onlyRowsWith(header, c, levels) : []),
  ];
  const problem = `Within one alternative, the rows differ in ${listed(header, varying)}.`;
  if (!settings.nameColumn)
    throw new Question(
      problem,
      readings,
      "If each row is one independent observation, the long `layout` overrules this check.",
    );
  const isSwamped = findings.some(({ isClustered, explained }) => isClustered && explained > SWAMPING);
  return [
    diagnostic("pooled-settings", `${problem} They were pooled.`, { readings, ...(isSwamped && { doubt: true }) }),
  ];
}

/** Where a column or a row is an alternative, the n-th values of all may be of one item, and some may be lacking. */
function checkLengths({ settings }: Sheet, found: Samples): Diagnostic[] {
  const { samples } = found;
  // With pairs, a missing value takes its partners out.
  const isWhole = (sample: number[]): boolean =>
    sample.length === samples[0].length && (settings.paired || !sample.some(Number.isNaN));
  if (settings.sharedItems || settings.keepUnmeasured || samples.every(isWhole)) return [];
  const places = samples.map((sample) => sample.map((_, n) => n));
  if (coverageOf(crossingOf({ ...found, rows: places }, String)).shift <= 1) return [];
  const problem =
    "Some alternatives stop early or have gaps, and the values that they lack are unlike the rest. So one may lead only because it had the easier items.";
  const readings = [reading("Compare on the items that all have", { paired: true, sharedItems: true })];
  if (!settings.layout)
    throw new Question(problem, readings, "If the rows are not shared items, the wide `layout` makes this a warning.");
  return [diagnostic("unequal-coverage", problem, { doubt: true, readings })];
}

/** Throws a question, or returns at most one warning: the gravest. */
export function checkPooling(sheet: Sheet, found: Samples, weightAt: Weights): Diagnostic[] {
  const {
    table,
    body: { header },
    columns,
    layout,
    settings,
  } = sheet;
  if (layout.kind !== "long") return checkLengths(sheet, found);
  const used = new Set([...partsOf(layout), ...layout.ignored]);
  const parameters = new Set(withRole(header, table.roles, "parameters").filter((c) => !used.has(c)));
  const mayGroup = (c: number): boolean =>
    columns[c].kind !== "remarks" &&
    (!isMeasurement(columns[c]) || isClockHeader(header[c]) || /^param/i.test(header[c]));
  const examine = (among: readonly number[]): Finding[] =>
    among.flatMap((c) => findingFor(sheet, found, weightAt, c, parameters.has(c)) ?? []);
  const findings = examine([...parameters, ...unexplained(sheet).filter(mayGroup)]);
  checkSteps(sheet, findings);
  const varying = findings.filter(({ isSetting, lastStep }) => isSetting && lastStep === undefined);
  const checks: (() => Diagnostic[])[] = [];
  if (layout.pairs.length > 0) {
    // Pairs are compared on the keys that both have, but the means and the leader are over all of each one's keys.
    const isRagged = !settings.sharedItems && found.samples.some(({ length }) => length !== found.samples[0].length);
    const isByStep = layout.pairs.some((c) => isStepHeader(header[c]));
    const ofKeys = isRagged || isByStep ? examine(layout.pairs) : [];
    checks.push(
      () =>
        checkCoverage(
          sheet,
          ofKeys.filter(({ imbalance }) => isRagged && imbalance),
        ),
      () => checkRepeats(sheet, isByStep ? ofKeys : []),
      () =>
        checkSettings(
          sheet,
          varying.filter(
            ({ c, explained }) => (parameters.has(c) || explained > SWAMPING) && variesWithinKeys(sheet, found, c),
          ),
        ),
    );
  } else if (layout.averages.length > 0) {
    checks.push(() =>
      checkCoverage(
        sheet,
        examine(layout.averages).filter(({ imbalance }) => imbalance === "clear"),
      ),
    );
  } else {
    const isCounted = layout.trials.length > 0;
    // Unless the user chose the names, a setting that varies may be part of them, and that is asked first.
    if (!settings.nameColumn && !isCounted) checkSettings(sheet, varying);
    checks.push(
      () => checkCoverage(sheet, findings),
      () => checkRepeats(sheet, isCounted ? [] : findings),
      () => checkSettings(isCounted ? { ...sheet, settings: { ...settings, nameColumn: [] } } : sheet, varying),
    );
  }
  for (const check of checks) {
    const warnings = check();
    if (warnings.length > 0) return warnings;
  }
  return [];
}

/** Whether rows that are averaged under one key differ in the column. */
function variesWithinKeys({ body, layout }: Sheet, { rows }: Samples, c: number): boolean {
  return rows.some((own) => {
    const keys = own.map((r) => layout.pairs.map((pair) => body.rows[r][pair]).join("\0"));
    return new Set(keys.map((key, n) => `${key}\0${body.rows[own[n]][c]}`)).size > new Set(keys).size;
  });
}
