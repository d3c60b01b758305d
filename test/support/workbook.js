// Writes the least .xlsx workbook that ECMA-376 allows.
import { strToU8, zipSync } from "fflate";

const MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/** @typedef {(string | number | boolean)[][]} Rows */

/** @param {Rows[0][0]} value @param {string} address */
function cellXml(value, address) {
  if (value === "") return "";
  if (typeof value === "string") return `<c r="${address}" t="inlineStr"><is><t>${value}</t></is></c>`;
  return `<c r="${address}"${typeof value === "boolean" ? ' t="b"' : ""}><v>${Number(value)}</v></c>`;
}

/** @param {Rows} rows */
function rowsXml(rows) {
  /** @param {Rows[0]} row @param {number} r */
  const cells = (row, r) => row.map((value, c) => cellXml(value, String.fromCharCode(65 + c) + r)).join("");
  return rows.map((row, n) => `<row r="${n + 1}">${cells(row, n + 1)}</row>`).join("");
}

/** Each sheet is rows of up to 26 cells, or the XML of its rows. @param {Record<string, Rows | string>} sheets */
export function workbookOf(sheets) {
  const names = Object.keys(sheets);
  /** @type {Record<string, string>} */
  const files = {
    "xl/workbook.xml": `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONSHIPS}"><sheets>${names.map((name, n) => `<sheet name="${name}" sheetId="${n + 1}" r:id="rId${n}"/>`).join("")}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${names.map((_, n) => `<Relationship Id="rId${n}" Type="${RELATIONSHIPS}/worksheet" Target="worksheets/sheet${n}.xml"/>`).join("")}</Relationships>`,
  };
  for (const [n, rows] of Object.values(sheets).entries()) {
    const data = typeof rows === "string" ? rows : rowsXml(rows);
    files[`xl/worksheets/sheet${n}.xml`] = `<worksheet xmlns="${MAIN}"><sheetData>${data}</sheetData></worksheet>`;
  }
  const entries = Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]);
  return zipSync(Object.fromEntries(entries), { level: 1 });
}
