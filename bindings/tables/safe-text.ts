// Users' text, made safe to print and to put in a CSV file.

/** Control characters, and those that reorder or break a line. */
const UNSAFE = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

function escapeOf(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function printable(text: string): string {
  return text.replace(UNSAFE, escapeOf);
}

export function printableLines(text: string): string {
  return text.replace(UNSAFE, (character) => (character === "\n" ? character : escapeOf(character)));
}

/** A leading apostrophe keeps a spreadsheet from reading text as a formula. */
export function csvCell(value: string | number | boolean | undefined): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = printable(value).replace(/^\s*[=+\-@＝＋－＠]/, "'$&");
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
