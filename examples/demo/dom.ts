// Elements are built from text nodes only, so users' names can never become markup.

const MOST_ROWS = 200;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function cellText(value: string | number): string {
  return typeof value === "string"
    ? value
    : value.toLocaleString("en", { maximumSignificantDigits: Math.abs(value) < 1e4 ? 4 : 12 });
}

function cell(value: string | number, column: string): HTMLElement {
  const made = element("td", {}, cellText(value));
  made.dataset.label = column;
  return made;
}

export function table(label: string, columns: readonly string[], rows: readonly (string | number)[][]): HTMLElement {
  const head = element("tr", {}, ...columns.map((name) => element("th", { scope: "col" }, name)));
  const body = rows
    .slice(0, MOST_ROWS)
    .map((row) => element("tr", {}, ...row.map((value, c) => cell(value, columns[c]))));
  return element(
    "div",
    { className: "scroller", tabIndex: 0, role: "region", ariaLabel: label },
    element("table", { className: "sheet" }, element("thead", {}, head), element("tbody", {}, ...body)),
    rows.length > MOST_ROWS ? element("p", {}, `The first ${MOST_ROWS} of ${rows.length} rows.`) : "",
  );
}

/** A chart's numbers, for those who cannot see it or want them exact. */
export function numbersBehind(
  label: string,
  columns: readonly string[],
  rows: readonly (string | number)[][],
): HTMLElement {
  return element("details", {}, element("summary", {}, label), table(label, columns, rows));
}
