// Works out the part that each column plays.
import type { FileReading } from "../diagnostics.js";
import { readingsAcross } from "./across.js";
import {
  columnsNamed,
  countsUp,
  isNumberLike,
  isWhole,
  listed,
  partsOf,
  references,
  tally,
  withRole,
} from "./columns.js";
import { countReadings, plainCounts } from "./denominators.js";
import { isStatusColumn, isSuccessColumn } from "./failures.js";
import { badFile } from "./file-error.js";
import { checkFrequencies } from "./frequencies.js";
import { keyOf } from "./grid.js";
import {
  isCheckHeader,
  isCounterHeader,
  isItemHeader,
  isLongHeader,
  isMeanHeader,
  isNameHeader,
  isSeries,
  isSpreadHeader,
  isStepHeader,
  isTotalHeader,
  isTrialsHeader,
  isUnitHeader,
  isValueHeader,
} from "./headers.js";
import { marginsAmong } from "./margins.js";
import { checkSummaries, isDeviationHeader } from "./misreadings.js";
import { isMissing, looksNumeric } from "./numbers.js";
import { comparing } from "./offers.js";
import { isSuccessWord } from "./outcomes.js";
import { isByDesign, isMeasurement } from "./patterns.js";
import { MOST_TRIED, Question, reading } from "./readings.js";
import type { Body, Column, Layout, Sheet } from "./types.js";

type Unread = Omit<Sheet, "layout">;

const isOnlyText = ({ kind, cells }: Column): boolean => kind === "text" && !cells.some(looksNumeric);

/** Whether it says when each row was measured. */
const isTimes = ({ cells }: Column): boolean =>
  cells.every((cell) => /^(\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{2,4}|\d\d?:\d\d)/.test(cell)) &&
  2 * new Set(cells).size > cells.length;

function isLong(header: readonly string[], columns: readonly Column[]): boolean {
  if (isLongHeader(header)) return true;
  const numeric = columns.filter((column) => column.kind === "numbers" && !isCounterHeader(column.header));
  // Yes and no are names beside measurements, and outcomes beside other outcomes.
  const isMeasured = numeric.some(({ cells }) => cells.some((cell) => !/^[01]$/.test(cell) && !isMissing(cell)));
  const hasNames = (column: Column): boolean =>
    (isOnlyText(column) || (column.kind === "booleans" && isMeasured)) &&
    new Set(column.cells).size > 1 &&
    !isTimes(column);
  if (columns.some(hasNames)) return true;
  const named = columns.find((column) => isNameHeader(column.header));
  if (
    named?.cells.every((cell) => isWhole(cell) || !looksNumeric(cell)) &&
    (numeric.length <= 2 || header.some(isTrialsHeader))
  )
    return true;
  const [first, second] = numeric.map(({ cells }) => cells);
  if (
    numeric.length === 2 &&
    first.length === second.length &&
    first.every(isWhole) &&
    second.every(isNumberLike) &&
    !second.every(isWhole) &&
    2 * new Set(first).size <= first.length
  ) {
    throw new Question(
      "The layout is ambiguous: the first column could hold the alternatives' numbers or one alternative's observations.",
      [reading("The first column names the alternatives", { layout: "long" })],
      "If each column is an alternative, say so with `layout`.",
    );
  }
  return false;
}

/** Whether a column is no alternative: it counts or labels the rows, holds remarks or totals, or is unnamed and empty. */
function isExtra(column: Column): boolean {
  const { header = "", cells, kind } = column;
  if (kind === "remarks" || isTotalHeader(header) || (isOnlyText(column) && new Set(cells).size > 1)) return true;
  const counts = countsUp(cells) || (/^(rep|seed|random)/i.test(header) && cells.every(isWhole));
  return isCounterHeader(column.header) && counts && (cells.length > 0 || header.length !== 1);
}

/** Whether a column of numbers says which item, step or moment a row is of, or how the run ended. */
function isBookkeeping(column: Column): boolean {
  const { header = "", cells } = column;
  if (isStatusColumn(column) || /^(timestamp|(start|end)(ed|time)?(at)?)$/.test(keyOf(header))) return true;
  const counts = [...tally(cells).values()];
  if (counts.length === 1 && cells.length > 3 && !/^[01]$/.test(cells[0])) return true;
  if (!cells.every(isWhole) || cells.length < 6) return false;
  // A step is a result where it is the one at which a run ended, and then it does not count up.
  const rises = cells.filter((cell, n) => n > 0 && Number(cell) === Number(cells[n - 1]) + 1).length;
  return (
    isItemHeader(header) ||
    countsUp(cells) ||
    (isByDesign(cells) && counts.every((count) => count === counts[0])) ||
    (isStepHeader(header) && 2 * rises > cells.length)
  );
}

function withoutMargins(body: Body, columns: readonly number[]): number[] {
  const margins = marginsAmong(body, columns);
  return columns.filter((c) => !margins.includes(c));
}

const firstFilled = (...choices: number[][]): number[] => choices.find((columns) => columns.length > 0) ?? [];

function which(header: readonly string[], found: readonly number[]): string {
  const numbers = found.slice(0, 8).map((c) => c + 1);
  return found.length > 1
    ? `columns ${numbers.join(", ")} (${listed(header, found)}) could each`
    : "no column seems to";
}

/** Those of a tool's settings that tell apart rows which the ones before them do not. */
function distinguishing({ body: { rows, start } }: Unread, candidates: readonly number[]): number[] {
  const filled = rows.filter((row, r) => r >= start && row.length > 0);
  let groups = filled.map(() => 0);
  let count = 1;
  return candidates.filter((c) => {
    const numbers = new Map<string, number>();
    groups = filled.map((row, n) => {
      const key = `${groups[n]} ${row[c] ?? ""}`;
      return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    });
    const parts = numbers.size > count;
    count = numbers.size;
    return parts;
  });
}

function namesOf(sheet: Sheet, free: number[], others: number[]): number[] {
  const { table, body, columns } = sheet;
  const { header } = body;
  if (table.roles?.naming) {
    const found = distinguishing(
      sheet,
      withRole(header, table.roles, "naming").filter((c) => free.includes(c)),
    );
    if (found.length > 0) return found;
    throw badFile(
      "Every run has the same settings, so there is only one alternative and nothing to compare. Give a file for each alternative, or vary a setting.",
    );
  }
  const texts = others.filter(
    (c) => columns[c].kind === "text" && !isStatusColumn(columns[c]) && !isUnitHeader(header[c]),
  );
  const varied = texts.filter((c) => !isTimes(columns[c]) && new Set(columns[c].cells).size > 1);
  const found = firstFilled(
    free.filter((c) => /^alternatives?$/.test(keyOf(header[c] ?? ""))),
    // Beside "command", a column "system" of seconds holds no names.
    free.filter((c) => isNameHeader(header[c]) && !(varied.length > 0 && isMeasurement(columns[c]))),
    varied.filter((c) => !isItemHeader(header[c] ?? "")),
    varied,
    texts,
    others.filter((c) => columns[c].kind === "booleans"),
    others.filter((c) => /^param/i.test(header[c] ?? "")),
    others.filter((c) => columns[c].kind === "text"),
    others.slice(0, 1),
  );
  if (found.length === 1) return found;
  const named = (own: number[]): FileReading =>
    reading(`Names are in ${listed(header, own)}`, { nameColumn: references(header, own) });
  // A column with "optimal" or "done" among its words is not offered, since it may say how each run ended.
  const likely = firstFilled(
    found.filter((c) => !columns[c].cells.some(isSuccessWord)),
    found,
  );
  throw new Question(
    `In this file, ${which(header, found)} hold the alternatives' names.`,
    likely.length > 0 ? [...likely.slice(0, MOST_TRIED).map((c) => named([c])), named(likely)] : [],
    "Give `nameColumn` once for each column that does.",
  );
}

/** The column of observations, with that of the trials if the table is plainly one of counts. */
function valuesOf(sheet: Sheet, rest: number[]): Partial<Layout> {
  const { table, body, columns, layout } = sheet;
  const { header } = body;
  const outputs = withRole(header, table.roles, "outputs");
  if (outputs.length > 0) return { values: outputs.slice(0, 1) };
  const metrics = withRole(header, table.roles, "metrics");
  if (metrics.length > 1) {
    throw new Question(
      `The file has several metrics: ${listed(header, metrics)}. Choose one that is a number in every run with \`valueColumn\`.`,
      metrics.slice(0, MOST_TRIED).map((c) => comparing(header, c)),
    );
  }
  const plain = plainCounts(sheet);
  if (plain) return plain;
  checkFrequencies(sheet);
  const filled = rest.filter((c) => columns[c].cells.length > 0 && columns[c].kind !== "text");
  const found = firstFilled(
    rest.filter((c) =>
      layout.kind === "summaries" ? isMeanHeader(header[c]) : /^values?$/.test(keyOf(header[c] ?? "")),
    ),
    rest.filter(
      (c) =>
        isValueHeader(header[c]) &&
        (rest.length === 1 || !columns[c].cells.every(isWhole)) &&
        (filled.length === 0 || !isOnlyText(columns[c])),
    ),
    filled.filter((c) => !isBookkeeping(columns[c])),
    filled.filter((c) => columns[c].cells.length < 6 || !countsUp(columns[c].cells)),
    filled,
    rest,
  );
  if (found.length === 1) return { values: found };
  // Columns beside their total are alternatives if the rows are days or items. Otherwise they may be wins and losses.
  const parts = withoutMargins(body, found);
  const label = header[layout.names[0]] ?? "";
  const areParts =
    parts.length < found.length &&
    !isNameHeader(label) &&
    ((label !== "" && isCounterHeader(label)) || isItemHeader(label) || isSeries(parts.map((c) => header[c])));
  const counted = areParts ? [] : countReadings(sheet);
  const across = counted.length === 0 ? readingsAcross(sheet, parts) : [];
  if (layout.kind === "long" && !sheet.settings.layout && across.length === 0) checkSummaries(sheet);
  // Trials are not what is compared.
  const single = (areParts ? [] : found).filter((c) => !isTrialsHeader(header[c] ?? ""));
  throw new Question(
    `In this file, ${which(header, found)} hold the observations.`,
    [
      ...counted,
      ...across,
      ...single.slice(0, MOST_TRIED).map((c) => {
        const { label, options } = comparing(header, c);
        const isSuccess = isSuccessColumn(columns[c]) || (columns[c].kind === "booleans" && isCheckHeader(header[c]));
        return isSuccess && sheet.settings.goal === "min"
          ? reading("Compare how often each succeeds", { ...options, goal: "max" })
          : { label, options };
      }),
    ],
    "Name the column with `valueColumn`. Each alternative needs several observations.",
  );
}

function kindOf({ table, body, columns, settings }: Unread, given: Layout): Layout["kind"] {
  if (given.deviations.length > 0) return "summaries";
  if (given.counts.length > 0) return "long";
  if (settings.layout) return settings.layout;
  if (given.names.length > 0 || given.values.length === 1 || given.trials.length > 0) return "long";
  if (given.values.length === 0 && table.roles?.naming) return "long";
  const taken = new Set([...partsOf(given), ...given.ignored]);
  return given.values.length === 0 &&
    isLong(
      body.header,
      columns.filter((_, c) => !taken.has(c)),
    )
    ? "long"
    : "wide";
}

/** What the options say. */
function givenLayout({ table, body: { header }, columns, settings, given }: Unread): Layout {
  const named = (
    option: `${"name" | "value" | "pair" | "trials" | "per" | "count" | "sd" | "ignore"}Column` | "averageBy",
  ): number[] =>
    columnsNamed(
      option,
      [settings[option] ?? []].flat().map((name) => table.aliases?.get(name.toLowerCase()) ?? name),
      header,
      columns.length,
    );
  const layout: Layout = {
    ...{ kind: "long", width: columns.length, names: named("nameColumn"), values: named("valueColumn") },
    ...{ pairs: named("pairColumn"), averages: named("averageBy"), trials: named("trialsColumn") },
    ...{ per: named("perColumn"), counts: named("countColumn"), deviations: named("sdColumn") },
    ignored: named("ignoreColumn"),
  };
  // What the user groups the rows by takes the place of a tool's own items.
  if (given.averageBy && !given.pairColumn && layout.pairs.length > 0)
    [layout.pairs, layout.averages] = [layout.averages, []];
  if (settings.count !== undefined && layout.deviations.length === 0)
    layout.deviations = header.flatMap((name, c) => (isDeviationHeader(name) ? [c] : []));
  const sizes = layout.counts.length + Number(settings.count !== undefined);
  const areFrequencies = sizes === 1 && layout.counts.length === 1 && layout.deviations.length === 0;
  if (!areFrequencies && sizes + layout.deviations.length > 0 && (sizes !== 1 || layout.deviations.length !== 1))
    throw badFile("Summaries need one `sdColumn`, and either one `countColumn` or a `count`.");
  if (layout.per.length + sizes + Math.sign(layout.trials.length) > 1)
    throw badFile("Give only one of `trialsColumn`, `perColumn` and the options for summaries.");
  if (settings.sharedItems && layout.pairs.length === 0 && !settings.paired)
    throw badFile("`sharedItems` needs a `pairColumn`, or `paired`.");
  if ([settings.valueColumn].flat().at(-1) === "*") {
    const others = new Set([...partsOf({ ...layout, values: [] }), ...layout.ignored]);
    layout.values = layout.values.filter((c) => !others.has(c) && !isExtra(columns[c]));
  }
  return layout;
}

export function layoutOf(unread: Unread): Layout {
  const { table, body, columns } = unread;
  const { header } = body;
  const layout = givenLayout(unread);
  layout.kind = kindOf(unread, layout);
  const { kind, names, values, pairs, averages, trials } = layout;
  // Wins are among the trials, where those are wins and losses.
  const parts = partsOf({ ...layout, trials: trials.length > 1 ? [] : trials });
  if (kind !== "wide" && new Set(parts).size < parts.length)
    throw badFile("One column is named by two of the column options, and can play only one part.");
  const taken = new Set([...partsOf(layout), ...layout.ignored]);
  const free = columns.flatMap((_, c) => (taken.has(c) ? [] : [c]));
  if (trials.length > 0 && kind !== "long") throw badFile("`trialsColumn` needs a row for each count.");
  // A column that `where` holds at one value has no observations.
  const isFixed = (c: number): boolean => body.filtered.includes(c) && new Set(columns[c].cells).size === 1;
  if (kind === "wide") {
    const found = free.filter((c) => !isExtra(columns[c]) && !isFixed(c));
    return { ...layout, names: [], values: values.length > 0 ? values : withoutMargins(body, found) };
  }
  if (pairs.length + averages.length > 0 && kind !== "long")
    throw badFile(`\`${pairs.length > 0 ? "pairColumn" : "averageBy"}\` needs a row for each observation.`);

  const isText = (c: number): boolean => columns[c].kind === "text";
  const accounted = new Set(table.isFromRun ? [] : withRole(header, table.roles, "parameters", "status", "own"));
  const others = free.filter(
    (c) =>
      columns[c].kind !== "remarks" &&
      !accounted.has(c) &&
      (!isCounterHeader(header[c]) || isText(c) || columns.length === 2),
  );
  const sheet = { ...unread, layout };
  if (names.length === 0) layout.names = namesOf(sheet, free, others);
  const rest = others.filter((c) => !layout.names.includes(c) && !isFixed(c));
  if (kind === "rows")
    return values.length > 0
      ? layout
      : {
          ...layout,
          values: withoutMargins(
            body,
            rest.filter((c) => columns[c].cells.length > 0 && !isText(c)),
          ),
        };
  if (values.length > 1) {
    throw new Question(`\`valueColumn\` names ${listed(header, values)}, but this layout has one value to a row.`, [
      ...(values.some((c) => isSpreadHeader(header[c] ?? ""))
        ? []
        : [reading("They are all observations of the row's alternative", { layout: "rows" })]),
    ]);
  }
  return values.length > 0 ? layout : { ...layout, ...valuesOf(sheet, rest) };
}
