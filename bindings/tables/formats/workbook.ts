// .xlsx workbooks (ECMA-376, SpreadsheetML). This file and its libraries are loaded only when one is read.
import { diagnostic, messageOf, SelectBestError, show } from "../../diagnostics.js";
import { isNumberLike } from "../columns.js";
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import { booleanOf } from "../numbers.js";
import { Question, reading } from "../readings.js";
import type { Settings, Table } from "../types.js";
import { unpack, walk } from "./archive.js";
import { eachItem, isTrue, type Shared, type Style, type Worksheet, worksheetOf } from "./worksheet.js";

type Files = ReturnType<typeof unpack>;

interface Book {
  sheets: { name: string; file: Uint8Array | undefined; isHidden: boolean }[];
  shared: Shared;
}

/** Days from each calendar's day 0 to 1970. */
const EPOCHS = { 1900: 25569, 1904: 24107 };

/** What the part at a path refers to. `type` is the last word of the relationship's. */
function relationshipsOf(files: Files, part: string): { id: string; type: string; path: string }[] {
  const folder = part.split("/").slice(0, -1);
  const found: ReturnType<typeof relationshipsOf> = [];
  walk(files.get([...folder, "_rels", `${part.split("/").at(-1)}.rels`].join("/")), {
    open(tag, attributes, decode) {
      if (tag !== "Relationship") return;
      const { Id, Type = "", Target = "" } = attributes();
      const steps = Target.startsWith("/") ? [] : [...folder];
      for (const step of decode(Target).toLowerCase().split("/")) {
        if (step === "..") steps.pop();
        else if (step !== "" && step !== ".") steps.push(step);
      }
      const path = steps.join("/");
      found.push({
        id: Id,
        type: Type.slice(Type.lastIndexOf("/") + 1),
        path: files.has(path) ? path : path.replaceAll("%20", " "),
      });
    },
  });
  return found;
}

/** The formats that every workbook has, by number. 27 to 36 and 50 to 58 are East Asian dates and times. */
function builtInStyle(id: number): Style {
  if (id >= 45 && id <= 47) return "duration";
  if (id >= 18 && id <= 21) return "clock";
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? "date" : "number";
}

function styleOf(format: string): Style {
  // Quoted text, and a character after \, _ or *, are not codes.
  const codes = format.replace(/"[^"]*"|[\\_*]./g, "");
  if (/\[(h+|m+|s+)\]/i.test(codes)) return "duration";
  const bare = codes.replace(/\[[^[\]]*\]/g, "");
  // A format with digits is a number's, whatever letters follow. Zeros after the seconds are their fraction.
  if (/[0#?]|general/i.test(bare.replace(/s[.,]0+/gi, "s"))) return "number";
  if (/[dy]/i.test(bare)) return "date";
  if (/h/i.test(bare)) return "clock";
  return /s/i.test(bare) ? "duration" : /m/i.test(bare) ? "date" : "number";
}

function stylesIn(file: Uint8Array | undefined): Style[] {
  const custom = new Map<string, Style>();
  const styles: Style[] = [];
  let isInStyles = false;
  walk(file, {
    open(tag, attributes, decode) {
      isInStyles ||= tag === "cellXfs";
      const { numFmtId, formatCode = "" } = attributes();
      if (tag === "numFmt" && !isInStyles) custom.set(numFmtId, styleOf(decode(formatCode).slice(0, 255)));
      if (tag === "xf" && isInStyles) styles.push(custom.get(numFmtId) ?? builtInStyle(Number(numFmtId)));
    },
  });
  return styles;
}

function bookOf(files: Files): Book {
  const main = relationshipsOf(files, "").find(({ type }) => type === "officeDocument")?.path ?? "xl/workbook.xml";
  const parts = relationshipsOf(files, main);
  const partOf = (wanted: string): Uint8Array | undefined =>
    files.get(parts.find(({ type }) => type === wanted)?.path ?? `xl/${wanted.toLowerCase()}.xml`);
  const paths = new Map(parts.map(({ id, path }) => [id, path]));
  const shared: Shared = {
    strings: [],
    styles: stylesIn(partOf("styles")),
    epoch: EPOCHS[1900],
    needsCalculation: false,
  };
  eachItem(partOf("sharedStrings"), "si", (text) => checkExtent(0, 0, shared.strings.push(text)));
  const sheets: Book["sheets"] = [];
  walk(files.get(main), {
    open(tag, attributes, decode) {
      const { name, state = "visible", date1904, fullCalcOnLoad, ...others } = attributes();
      if (tag === "workbookPr" && isTrue(date1904)) shared.epoch = EPOCHS[1904];
      if (tag === "calcPr") shared.needsCalculation = isTrue(fullCalcOnLoad);
      if (tag !== "sheet") return;
      const id = Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1] ?? "";
      sheets.push({ name: decode(name), file: files.get(paths.get(id) ?? ""), isHidden: state !== "visible" });
    },
  });
  if (sheets.length === 0) throw new Error("it has no sheets");
  return { sheets, shared };
}

/** The sheet that is named, or else the only visible one that holds data. */
function chosenSheet({ sheets, shared }: Book, wanted: string | undefined): Worksheet & { name: string } {
  const read = ({ name, file }: Book["sheets"][0]): Worksheet & { name: string } => ({
    name,
    ...worksheetOf(file, shared),
  });
  const names = sheets.map(({ name }) => show(name)).join(", ");
  if (wanted !== undefined) {
    const named = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
    if (named) return read(named);
    throw badFile(`\`sheet\` is ${show(wanted)}, but the sheets are ${names}.`);
  }
  const isValue = (cell: string): boolean => isNumberLike(cell) || !Number.isNaN(booleanOf(cell));
  const visible = sheets.filter(({ isHidden }) => !isHidden);
  let withData: ReturnType<typeof read> | undefined;
  let withText: typeof withData;
  for (const sheet of visible) {
    const found = read(sheet);
    const hasData = found.rows.slice(0, 1000).filter((row) => row.some(isValue)).length > 1;
    if (hasData && withData) {
      const readings = visible.map(({ name }) => reading(`The sheet ${show(name)}`, { sheet: name }));
      throw new Question(`Several sheets hold data. Choose one of ${names} with \`sheet\`.`, readings);
    }
    if (hasData) withData = found;
    else if (found.rows.length > 0) withText ??= found;
  }
  return withData ?? withText ?? read(sheets[0]);
}

function tableOf(book: Book, { sheet, hidden }: Settings): Table {
  const { name, rows, hiddenRows, hiddenColumns } = chosenSheet(book, sheet);
  if (rows.every((row) => row.length === 0)) throw badFile(`The sheet ${show(name)} is empty.`);
  const table: Table = { format: `the sheet ${show(name)}`, rows, delimiter: "," };
  const counts = Object.entries({ row: hiddenRows.length, column: hiddenColumns.length }).filter(
    ([, count]) => count > 0,
  );
  const what = counts
    .map(([word, count]) => `${count} hidden or filtered ${word}${count > 1 ? "s" : ""}`)
    .join(" and ");
  if (!what || hidden === "keep") return table;
  if (hidden === undefined) {
    const readings = [
      reading("Read only what is visible", { hidden: "skip" }),
      reading("Read it all", { hidden: "keep" }),
    ];
    return {
      ...table,
      diagnostics: [
        diagnostic("hidden-cells", `The sheet has ${what}. What is hidden was read too.`, { doubt: true, readings }),
      ],
    };
  }
  for (const r of hiddenRows) rows[r] = [];
  const unseen = new Set(hiddenColumns);
  return {
    ...table,
    rows: rows.map((row) => trimmed(row.map((cell, c) => (unseen.has(c) ? "" : cell)))),
    notes: [`left out ${what}`],
  };
}

/** Returns a function that gives a sheet's table. */
export function workbook(bytes: Uint8Array): (options: Settings) => Table {
  let book: Book | undefined;
  return (options) => {
    try {
      book ??= bookOf(unpack(bytes));
      return tableOf(book, options);
    } catch (error) {
      if (error instanceof SelectBestError) throw error;
      throw badFile(
        `This is not an .xlsx workbook that can be read (${messageOf(error).slice(0, 120)}). Save it as CSV.`,
      );
    }
  };
}
