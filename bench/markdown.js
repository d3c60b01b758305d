/** @param {number} x @returns {string} Three significant digits. */
export function figure(x) {
  return Number.isNaN(x) ? "n/a" : String(Number(x.toPrecision(3)));
}

/** @param {string} title @param {string[]} columns */
export function startTable(title, columns) {
  console.log(`\n### ${title}\n`);
  printRow(columns);
  printRow(columns.map(() => "---"));
}

/** @param {(string | number)[]} cells */
export function printRow(cells) {
  console.log(`| ${cells.join(" | ")} |`);
}
