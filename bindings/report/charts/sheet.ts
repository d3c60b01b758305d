// Tables in HTML. On a narrow screen, a row's numbers go under its name, and spare ones are left out.
import { html, type Markup } from "../markup.js";
import { type Column, type Table, tableOf } from "../model.js";
import type { Ranked, Ranking } from "../ranking.js";
import { readable } from "../rounding.js";
import { withBoundsJoined } from "../wrapping.js";
import { lookOf } from "./plot.js";

/** A column that is at least this spare is not shown on a phone. */
const SPARE_ON_PHONES = 2;
/** Headings are folded before a column of text that is no longer than this. */
const LONGEST_UNBROKEN = 30;

interface RowStyle {
  look: string;
  /** By column. */
  alarms: readonly boolean[];
}

export function sheet({ columns, rows }: Table, styles: readonly RowStyle[] = []): Markup {
  const kinds = columns.map(({ isNumeric, spare = 0 }, c) => {
    const isShort = rows.every((row) => readable(row[c]).length <= LONGEST_UNBROKEN);
    // A yes or a no needs its heading, as a number does.
    const needsHeading = isNumeric || rows.some((row) => typeof row[c] === "boolean");
    return `${needsHeading ? "number" : isShort ? "words short" : "words"}${spare >= SPARE_ON_PHONES ? " spare" : ""}`;
  });
  const body = rows.map((row, r) => {
    const cells = row.map(
      (cell, c) => html`<td class="${kinds[c]}${styles[r]?.alarms[c] ? " alarm" : ""}">${readable(cell)}</td>`,
    );
    return html`<tr class="${styles[r]?.look}">${cells}</tr>`;
  });
  return html`<table class="sheet"><thead><tr>${columns.map(({ heading }, c) => html`<th scope="col" class="${kinds[c]}">${withBoundsJoined(heading)}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

export function rankedSheet(ranking: Ranking, rows: readonly Ranked[], columns: readonly Column<Ranked>[]): Markup {
  const styles = rows.map((row) => ({
    look: lookOf(row, ranking),
    alarms: columns.map((column) => column.isAlarming?.(row) === true),
  }));
  return sheet(tableOf(rows, columns), styles);
}
