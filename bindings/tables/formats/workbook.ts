// .xlsx workbooks (ECMA-376, SpreadsheetML). This file and its libraries are loaded only when one is read.
import { messageOf, SelectBestError, show } from "../../diagnostics.js";
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import { booleanOf, looksNumeric } from "../numbers.js";
import type { Table } from "../types.js";
import { unpack, walk } from "./archive.js";

type Files = ReturnType<typeof unpack>;

interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

/** What cells refer to by number. */
interface Shared {
  strings: string[];
  isDateStyle: boolean[];
}

/** Days from the spreadsheets' day 0 to 1970. */
const UNIX_EPOCH = 25569;

function sheetsOf(files: Files): Sheet[] {
  const paths = new Map<string, string>();
  walk(files["xl/_rels/workbook.xml.rels"], {
    open(_, attributes) {
      const { Id, Target = "" } = attributes();
      paths.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
    },
  });
  const sheets: Sheet[] = [];
  walk(files["xl/workbook.xml"], {
    open(tag, attributes, decode) {
      if (tag !== "sheet") return;
      const { name, state = "visible", ...others } = attributes();
      const id = Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1] ?? "";
      sheets.push({ name: decode(name), path: paths.get(id) ?? "", isHidden: state !== "visible" });
    },
  });
  if (sheets.length === 0) throw new Error("it has no sheets");
  return sheets;
}

/** Calls `finish` with the text of each `item`: its values and runs of text, without formulas or phonetic guides. */
function eachItem(
  file: Uint8Array | undefined,
  item: string,
  finish: (text: string) => void,
  open?: (tag: string, attributes: () => Record<string, string>) => void,
): void {
  let [text, isText, isPhonetic] = ["", false, false];
  walk(file, {
    open(tag, attributes) {
      isPhonetic ||= tag === "rPh";
      isText = !isPhonetic && (tag === "v" || tag === "t");
      open?.(tag, attributes);
    },
    text(more) {
      if (isText) text += more;
    },
    close(tag) {
      isText = false;
      isPhonetic &&= tag !== "rPh";
      if (tag !== item) return;
      finish(text);
      text = "";
    },
  });
}

function sharedOf(files: Files): Shared {
  const strings: string[] = [];
  eachItem(files["xl/sharedStrings.xml"], "si", (text) => checkExtent(0, 0, strings.push(text)));
  const dateFormats = new Set(["14", "15", "16", "17", "22"]);
  const isDateStyle: boolean[] = [];
  let isInStyles = false;
  walk(files["xl/styles.xml"], {
    open(tag, attributes, decode) {
      isInStyles ||= tag === "cellXfs";
      const { numFmtId, formatCode = "" } = attributes();
      if (tag === "numFmt" && /[dy]/i.test(decode(formatCode).replace(/"[^"]*"|\[[^[\]]*\]|\\./g, "")))
        dateFormats.add(numFmtId);
      if (tag === "xf" && isInStyles) isDateStyle.push(dateFormats.has(numFmtId));
    },
  });
  return { strings, isDateStyle };
}

/** A date becomes text, so that it is never taken for an observation. */
function cellOf(text: string, { t: type = "n", s: style }: Record<string, string>, shared: Shared): string {
  if (text === "") return "";
  if (type === "s") return shared.strings[Number(text)] ?? "";
  if (type === "b") return text === "1" ? "TRUE" : "FALSE";
  if (type !== "n") return text;
  if (shared.isDateStyle[Number(style)]) return new Date((Number(text) - UNIX_EPOCH) * 864e5).toJSON() ?? text;
  return String(Number(text));
}

function rowsOf(file: Uint8Array | undefined, shared: Shared): string[][] {
  const rows: string[][] = [];
  let [row, column, cells] = [-1, -1, 0];
  let cell: Record<string, string> = {};
  function open(tag: string, attributes: () => Record<string, string>): void {
    if (tag === "row") [row, column] = [Number(attributes().r) > 0 ? Number(attributes().r) - 1 : row + 1, -1];
    if (tag !== "c") return;
    cell = attributes();
    let number = 0;
    for (let i = 0; cell.r?.charCodeAt(i) >= 65; i++) number = 26 * number + cell.r.charCodeAt(i) - 64;
    column = number > 0 ? number - 1 : column + 1;
  }
  function finish(text: string): void {
    if (text === "") return;
    cells += Math.max(1, column + 1 - (rows[row]?.length ?? 0));
    checkExtent(row + 1, column + 1, cells);
    while (rows.length <= row) rows.push([]);
    while (rows[row].length < column) rows[row].push("");
    rows[row][column] = cellOf(text, cell, shared);
  }
  eachItem(file, "c", finish, open);
  return rows.map((each) => trimmed(each.slice()));
}

/** The sheet that is named, or else the only visible one that holds data. */
function chosenSheet(files: Files, wanted: string | undefined): { name: string; rows: string[][] } {
  const sheets = sheetsOf(files);
  const shared = sharedOf(files);
  const read = ({ name, path }: Sheet): { name: string; rows: string[][] } => ({
    name,
    rows: rowsOf(files[path], shared),
  });
  const names = sheets.map(({ name }) => show(name)).join(", ");
  if (wanted !== undefined) {
    const named = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
    if (named) return read(named);
    throw badFile(`\`sheet\` is ${show(wanted)}, but the sheets are ${names}.`);
  }
  const isValue = (cell: string): boolean => looksNumeric(cell) || !Number.isNaN(booleanOf(cell));
  let withData: ReturnType<typeof read> | undefined;
  let withText: typeof withData;
  for (const sheet of sheets.filter(({ isHidden }) => !isHidden)) {
    const found = read(sheet);
    const hasData = found.rows.slice(0, 1000).filter((row) => row.some(isValue)).length > 1;
    if (hasData && withData) throw badFile(`Several sheets hold data. Choose one of ${names} with \`sheet\`.`);
    if (hasData) withData = found;
    else if (found.rows.length > 0) withText ??= found;
  }
  return withData ?? withText ?? read(sheets[0]);
}

export function workbook(bytes: Uint8Array, wanted: string | undefined): Table {
  try {
    const { name, rows } = chosenSheet(unpack(bytes), wanted);
    if (rows.every((row) => row.length === 0)) throw badFile(`The sheet ${show(name)} is empty.`);
    return { format: `the sheet ${show(name)}`, rows, delimiter: "," };
  } catch (error) {
    if (error instanceof SelectBestError) throw error;
    throw badFile(
      `This is not an .xlsx workbook that can be read (${messageOf(error).slice(0, 120)}). Save it as CSV.`,
    );
  }
}
