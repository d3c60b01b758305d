// Works out the part that each column plays.
import { type Column, columnsNamed, countsUp, isWhole, listed } from "./columns.js";
import { badFile } from "./file-error.js";
import { keyOf } from "./grid.js";
import { isCounterHeader, isLongHeader, isNameHeader, isTotalHeader, isValueHeader } from "./headers.js";
import { isMissing, looksNumeric } from "./numbers.js";
import type { Layout, Settings } from "./types.js";

const isOnlyText = ({ kind, cells }: Column): boolean => kind === "text" && !cells.some(looksNumeric);

function isLong(header: readonly string[], columns: readonly Column[]): boolean {
  if (isLongHeader(header)) return true;
  const numeric = columns.filter((column) => column.kind === "numbers" && !isCounterHeader(column.header));
  // Yes and no are names beside measurements, and outcomes beside other outcomes.
  const isMeasured = numeric.some(({ cells }) => cells.some((cell) => !/^[01]$/.test(cell) && !isMissing(cell)));
  const hasNames = (column: Column): boolean =>
    (isOnlyText(column) || (column.kind === "booleans" && isMeasured)) && new Set(column.cells).size > 1;
  if (columns.some(hasNames)) return true;
  const named = columns.find((column) => isNameHeader(column.header));
  if (named?.cells.every((cell) => isWhole(cell) || !looksNumeric(cell)) && numeric.length <= 2) return true;
  const [first, second] = numeric.map(({ cells }) => cells);
  if (
    numeric.length === 2 &&
    first.length === second.length &&
    first.every(isWhole) &&
    second.every(looksNumeric) &&
    !second.every(isWhole) &&
    2 * new Set(first).size <= first.length
  ) {
    throw badFile(
      "The layout is ambiguous: the first column could hold the alternatives' numbers or one alternative's observations. Set `layout` to long or wide.",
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

/** The one column in the first of these lists that has any. */
function onlyOne(header: readonly string[], option: "nameColumn" | "valueColumn", ...choices: number[][]): number[] {
  const found = choices.find((columns) => columns.length > 0) ?? [];
  if (found.length === 1) return found;
  const numbers = found.slice(0, 8).map((c) => c + 1);
  const which =
    found.length > 1 ? `columns ${numbers.join(", ")} (${listed(header, found)}) could each` : "no column seems to";
  throw badFile(
    option === "nameColumn"
      ? `In this file, ${which} hold the alternatives' names. Give \`nameColumn\` once for each that does. If each column is an alternative, set \`layout\` to wide.`
      : `In this file, ${which} hold the observations. If one does, name it with \`valueColumn\`. If each is an alternative, set \`layout\` to wide. If each row is an alternative, set \`layout\` to rows and give \`valueColumn\` for its observations (* matches any text). If the rows are summaries, give \`valueColumn\`, \`countColumn\` and \`sdColumn\`.`,
  );
}

function kindOf(
  header: readonly string[],
  columns: readonly Column[],
  given: Layout,
  options: Settings,
): Layout["kind"] {
  if (given.spread.length > 0) return "summaries";
  if (options.layout) return options.layout;
  if (given.names.length > 0 || given.values.length === 1) return "long";
  const unpaired = columns.filter((_, c) => !given.pairs.includes(c));
  return given.values.length === 0 && isLong(header, unpaired) ? "long" : "wide";
}

export function layoutOf(header: readonly string[], columns: readonly Column[], options: Settings): Layout {
  const named = (option: "nameColumn" | "valueColumn" | "pairColumn" | "countColumn" | "sdColumn"): number[] =>
    columnsNamed(option, options[option], header, columns.length);
  const layout: Layout = {
    kind: "long",
    names: named("nameColumn"),
    values: named("valueColumn"),
    pairs: named("pairColumn"),
    spread: [...named("countColumn"), ...named("sdColumn")],
    width: columns.length,
  };
  if (layout.spread.length > 0 && (layout.spread.length !== 2 || !options.countColumn || !options.sdColumn))
    throw badFile("Summaries need one `countColumn` and one `sdColumn`.");
  if ([options.valueColumn].flat().includes("*")) {
    const others = new Set([...layout.names, ...layout.pairs, ...layout.spread]);
    layout.values = layout.values.filter((c) => !others.has(c) && !isExtra(columns[c]));
  }
  layout.kind = kindOf(header, columns, layout, options);
  const { kind, names, values, pairs, spread } = layout;
  const taken = new Set([...names, ...(kind === "wide" ? [] : values), ...pairs, ...spread]);
  if (kind !== "wide" && taken.size < names.length + values.length + pairs.length + spread.length)
    throw badFile("One column is named by two of the column options, and can play only one part.");
  const free = columns.flatMap((_, c) => (taken.has(c) ? [] : [c]));
  if (kind === "wide") {
    return { ...layout, names: [], values: values.length > 0 ? values : free.filter((c) => !isExtra(columns[c])) };
  }
  if (pairs.length > 0 && kind !== "long") throw badFile("`pairColumn` needs a row for each observation.");

  const headed = (test: (header: string | undefined) => boolean, among: number[]): number[] =>
    among.filter((c) => test(header[c]));
  const isText = (c: number): boolean => columns[c].kind === "text";
  const others = free.filter(
    (c) => columns[c].kind !== "remarks" && (!isCounterHeader(header[c]) || isText(c) || columns.length === 2),
  );
  if (names.length === 0) {
    const own = headed((name = "") => /^alternatives?$/.test(keyOf(name)), free);
    const booleans = others.filter((c) => columns[c].kind === "booleans");
    layout.names = onlyOne(
      header,
      "nameColumn",
      own,
      headed(isNameHeader, free),
      others.filter(isText),
      booleans,
      others.slice(0, 1),
    );
  }
  const rest = others.filter((c) => !layout.names.includes(c));
  const filled = rest.filter((c) => columns[c].cells.length > 0 && !isText(c));
  if (kind === "rows") return values.length > 0 ? layout : { ...layout, values: filled };
  if (values.length > 1) {
    throw badFile(
      `\`valueColumn\` names ${listed(header, values)}, but this layout has one value to a row. If they are all observations of the row's alternative, set \`layout\` to rows.`,
    );
  }
  if (values.length === 0) {
    layout.values = onlyOne(
      header,
      "valueColumn",
      headed((name = "") => (kind === "summaries" ? /^(mean|average|avg)$/ : /^values?$/).test(keyOf(name)), rest),
      headed(isValueHeader, rest).filter((c) => rest.length === 1 || !columns[c].cells.every(isWhole)),
      filled.filter((c) => columns[c].cells.length < 6 || !countsUp(columns[c].cells)),
      filled,
      rest,
    );
  }
  return layout;
}
