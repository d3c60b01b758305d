// Tables in HTML. On a narrow screen, a row's cells flow under its name, and its spare ones are left out.
import { html, type Markup } from "../markup.js";
import { type Column, type Table, tableOf } from "../model.js";
import type { Ranked, Ranking } from "../ranking.js";
import { readable } from "../rounding.js";
import { lookOf } from "./plot.js";

/** A column that is at least this spare is not shown on a phone. */
const SPARE_ON_PHONES = 2;

interface RowStyle {
  look: string;
  /** By column. */
  alarms: readonly boolean[];
}

export function sheet({ columns, rows }: Table, styles: readonly RowStyle[] = []): Markup {
  const kinds = columns.map(({ isNumeric, spare = 0 }) =>
    [isNumeric ? "number" : "words", ...(spare >= SPARE_ON_PHONES ? ["spare"] : [])].join(" "),
  );
  const body = rows.map((row, r) => {
    const cells = row.map(
      (cell, c) =>
        html`<td class="${kinds[c]}${styles[r]?.alarms[c] ? " alarm" : ""}" data-label="${columns[c].heading}">${readable(cell)}</td>`,
    );
    return html`<tr class="${styles[r]?.look}">${cells}</tr>`;
  });
  return html`<table class="sheet"><thead><tr>${columns.map(({ heading }, c) => html`<th scope="col" class="${kinds[c]}">${heading.replace(/([<>]=) /g, "$1\u00a0")}</th>`)}</tr></thead><tbody>${body}</tbody></table>`;
}

export function rankedSheet(ranking: Ranking, rows: readonly Ranked[], columns: readonly Column<Ranked>[]): Markup {
  const styles = rows.map((row) => ({
    look: lookOf(row, ranking),
    alarms: columns.map((column) => column.isAlarming?.(row) === true),
  }));
  return sheet(tableOf(rows, columns), styles);
}
