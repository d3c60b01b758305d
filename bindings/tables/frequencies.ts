// Tables that give each value once, with how often it occurred: 60 ratings of five stars, 30 of four, and so on.
import { show } from "../diagnostics.js";
import { listed, references, unexplained } from "./columns.js";
import { keyOf } from "./grid.js";
import { isCounterHeader, isItemHeader, isStepHeader } from "./headers.js";
import { wholeOf } from "./numbers.js";
import { Question, reading } from "./readings.js";
import type { Sheet } from "./types.js";

const FREQUENCY = /^(n|counts?|cnt|freq(uency)?|occurrences|votes|responses|respondents)$/;
/** More columns than this are not tried against each other. */
const MOST_PAIRED = 4;

/** "same" if no alternative has a value twice and all have the same ones; "shared" if they have many in common. */
function overlapIn({ body: { rows, start }, layout }: Sheet, c: number): "same" | "shared" | undefined {
  const [names, values, pairs] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (let r = start; r < rows.length; r++) {
    if (rows[r].length === 0) continue;
    const name = layout.names.map((part) => rows[r][part]).join("\0");
    if (pairs.size === pairs.add(`${name}\0${rows[r][c]}`).size) return undefined;
    names.add(name);
    values.add(rows[r][c]);
  }
  if (names.size < 2 || pairs.size <= names.size) return undefined;
  if (pairs.size === names.size * values.size) return "same";
  return 3 * values.size <= 2 * pairs.size ? "shared" : undefined;
}

/** Asks, if one column seems to count the values of another: the one that is read, or any if none is chosen yet. */
export function checkFrequencies(sheet: Sheet): void {
  const { body, columns, layout, settings } = sheet;
  const { header } = body;
  const { trials, per, counts, pairs, averages } = layout;
  if (layout.kind !== "long" || [trials, per, counts, pairs, averages].some(({ length }) => length > 0)) return;
  const spare = unexplained(sheet).filter((c) => columns[c].kind === "numbers" && columns[c].cells.length > 0);
  const isChosen = layout.values.length > 0;
  if (spare.length > (isChosen ? MOST_PAIRED : 2)) return;
  const isKey = (c: number): boolean => [isCounterHeader, isItemHeader, isStepHeader].some((is) => is(header[c] ?? ""));
  for (const value of isChosen ? layout.values : spare.filter((c) => !isKey(c))) {
    for (const c of spare) {
      const { cells } = columns[c];
      const isNamed = FREQUENCY.test(keyOf(header[c]));
      if (c === value || new Set(cells).size < 2 || !cells.every((cell) => wholeOf(cell) >= 0)) continue;
      if (!isNamed && (!settings.valueColumn || isKey(c))) continue;
      const overlap = overlapIn(sheet, value);
      // Sizes that every alternative was run at, such as "n", count nothing.
      if (!(isNamed ? overlap : overlap === "same") || overlapIn(sheet, c) === "same") continue;
      const [valueColumn, countColumn] = references(header, [value, c]);
      throw new Question(
        `Each alternative has each value of ${listed(header, [value])} once, so ${show(header[c])} seems to say how often it occurred.`,
        [reading("Count each value that often", { ...(!isChosen && { valueColumn: [valueColumn] }), countColumn })],
        isChosen
          ? "If that column has no bearing, name it with `ignoreColumn`."
          : "If that column holds the observations, name it with `valueColumn`.",
      );
    }
  }
}
