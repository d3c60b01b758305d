// The table's first rows, with a menu below each header that says what the column holds.
import type { Preview, ReadOptions } from "select-best/files";
import { byId, element } from "./dom.ts";
import type { Choice } from "./messages.ts";
import { ROLES } from "./wording.ts";

type Role = keyof typeof ROLES;

const ALL_ROLES = Object.keys(ROLES) as Role[];
/** These take one column, and the others a list. */
const SINGLE: readonly Role[] = ["perColumn", "countColumn", "sdColumn"];
const LONGEST_CELL = 100;

const columnsWith = (role: Role, options: ReadOptions): string[] => [options[role] ?? []].flat().map(String);

/** The options that give a column this role, and no other. */
function assigning(reference: string, wanted: Role | "", options: ReadOptions): ReadOptions {
  const entries = ALL_ROLES.map((role) => {
    const others = columnsWith(role, options).filter((column) => column !== reference);
    const columns = role === wanted ? [...others, reference] : others;
    return [role, SINGLE.includes(role) || columns.length === 0 ? columns.at(-1) : columns];
  });
  return Object.fromEntries(entries);
}

function extentOf({ rows, rowCount, columns, columnCount }: Preview): string {
  const some = (shown: number, all: number, what: string): string =>
    shown < all ? `These are the first ${shown} of ${all.toLocaleString("en")} ${what}. ` : "";
  return `${some(rows.length, rowCount, "rows")}${some(columns.length, columnCount, "columns")}If a column is misread, say what it holds.`;
}

export function showRows(preview: Preview | undefined, options: ReadOptions, choose: (choice: Choice) => void): void {
  const place = byId("rows");
  const focused = [...place.querySelectorAll("select")].indexOf(document.activeElement as HTMLSelectElement);
  const scrolled = place.firstElementChild?.scrollLeft ?? 0;
  place.replaceChildren();
  if (!preview?.rows.length) return;

  const titles = preview.columns.map(({ header }, c) => header.slice(0, LONGEST_CELL) || `Column ${c + 1}`);
  const menus = preview.columns.map(({ reference }, c) => {
    const entries = ALL_ROLES.map((role) => new Option(ROLES[role], role));
    const menu = element("select", { ariaLabel: `What ${titles[c]} holds` }, new Option("Automatic", ""), ...entries);
    menu.value = ALL_ROLES.find((role) => columnsWith(role, options).includes(reference)) ?? "";
    return menu;
  });
  for (const [c, menu] of menus.entries()) {
    menu.onchange = () => {
      // A second menu may be changed before the rows are drawn again.
      options = { ...options, ...assigning(preview.columns[c].reference, menu.value as Role | "", options) };
      const roles = Object.fromEntries(ALL_ROLES.map((role) => [role, options[role]]));
      choose({ label: `${titles[c]}: ${menu.selectedOptions[0].text}`, options: roles });
    };
  }
  const rowOf = (cells: (Node | string)[]): Node => element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
  const head = element("tr", {}, ...titles.map((title) => element("th", { scope: "col" }, title)));
  const body = preview.rows.map((row) => rowOf(row.map((cell) => cell.slice(0, LONGEST_CELL))));
  const table = element("table", {}, element("thead", {}, head, rowOf(menus)), element("tbody", {}, ...body));
  const scroller = element("div", { className: "scroller" }, table);
  place.append(scroller, element("p", { className: "faint" }, extentOf(preview)));
  scroller.scrollLeft = scrolled;
  menus[focused]?.focus();
}
