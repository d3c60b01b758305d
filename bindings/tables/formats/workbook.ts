// .xlsx workbooks. This file and its libraries are loaded only when one is read.
import { Unzip, UnzipInflate } from "fflate";
import readWorkbook from "read-excel-file/universal";
import { messageOf, SelectBestError, show } from "../../errors.js";
import { badFile } from "../file-error.js";
import { trimmed } from "../grid.js";
import { checkExtent, checkUnpackedSize } from "../limits.js";
import type { Table } from "../types.js";

interface Sheet {
  sheet: string;
  data: unknown[][];
}

/** Deflate expands at most 1,032 times, so this much unpacks to 16 MiB or less. */
const CHUNK = 1 << 14;
const CELL_ADDRESS = /\br=["']([A-Z]{0,3})(\d+)["']/g;

/**
 * Unpacks without keeping anything, since the sizes that an archive states may be false. It also finds each sheet's
 * extent, since the reader fills the whole rectangle up to the farthest cell.
 */
function checkSize(bytes: Uint8Array): void {
  let [stated, unpacked, cells] = [0, 0, 0];
  const decoder = new TextDecoder();
  const unzip = new Unzip((file) => {
    stated += file.originalSize ?? 0;
    checkUnpackedSize(stated);
    let [rows, columns, tail] = [0, 0, ""];
    file.ondata = (error, chunk, isLast) => {
      if (error) throw error;
      unpacked += chunk.length;
      checkUnpackedSize(unpacked);
      if (!file.name.includes("worksheets/")) return;
      const text = tail + decoder.decode(chunk);
      for (const [, letters, row] of text.matchAll(CELL_ADDRESS)) {
        let column = 0;
        for (let i = 0; i < letters.length; i++) column = 26 * column + letters.charCodeAt(i) - 64;
        [rows, columns] = [Math.max(rows, Number(row)), Math.max(columns, column)];
      }
      tail = text.slice(-32);
      checkExtent(rows, columns, cells + rows * columns);
      if (isLast) cells += rows * columns;
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += CHUNK)
    unzip.push(bytes.subarray(at, at + CHUNK), at + CHUNK >= bytes.length);
}

/** Unless one is named: the only sheet that holds data. */
function choose(sheets: readonly Sheet[], wanted: string | undefined): Sheet {
  const names = (among: readonly Sheet[]): string => among.map(({ sheet }) => show(sheet)).join(", ");
  if (wanted !== undefined) {
    const named =
      sheets.find(({ sheet }) => sheet.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
    if (named) return named;
    throw badFile(`\`sheet\` is ${show(wanted)}, but the sheets are ${names(sheets)}.`);
  }
  const isValue = (cell: unknown): boolean => typeof cell === "number" || typeof cell === "boolean";
  const withValues = sheets.filter(({ data }) => data.slice(0, 1000).filter((row) => row.some(isValue)).length > 1);
  const likely = withValues.length > 0 ? withValues : sheets.filter(({ data }) => data.length > 0);
  if (likely.length > 1) throw badFile(`Several sheets hold data: ${names(likely)}. Choose one with \`sheet\`.`);
  return likely[0] ?? { sheet: "", data: [] };
}

function cellOf(value: unknown): string {
  return value instanceof Date ? (value.toJSON() ?? "") : String(value ?? "");
}

export async function workbook(bytes: Uint8Array, wanted: string | undefined): Promise<Table> {
  let sheets: Sheet[];
  try {
    checkSize(bytes);
    sheets = await readWorkbook(new Uint8Array(bytes).buffer);
  } catch (error) {
    if (error instanceof SelectBestError) throw error;
    throw badFile(
      `This is not an .xlsx workbook that can be read (${messageOf(error).slice(0, 120)}). Save it as CSV.`,
    );
  }
  const { sheet, data } = choose(sheets, wanted);
  const rows = data.map((row) => trimmed(row.map(cellOf)));
  if (rows.every((row) => row.length === 0)) throw badFile("The sheet is empty.");
  return { format: `the sheet ${show(sheet)}`, rows, delimiter: "," };
}
