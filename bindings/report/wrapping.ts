// Text that fits a terminal.

const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303f\u30fc\uff01-\uff60]/u;

const columnsOf = (character: string): number => (/\p{M}|\p{Cf}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1);

/** The columns that a terminal gives a text. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const character of text) width += columnsOf(character);
  return width;
}

function piecesOf(word: string, width: number): string[] {
  const pieces = [""];
  let used = 0;
  for (const character of word) {
    const size = columnsOf(character);
    if (used > 0 && used + size > width) [pieces[pieces.length], used] = ["", 0];
    pieces[pieces.length - 1] += character;
    used += size;
  }
  return pieces;
}

/** Breaks a line at its spaces, and inside a word only if that is longer than a line. */
export function wrapped(line: string, width: number): string[] {
  if (widthOf(line) <= width) return [line];
  const lines: string[] = [];
  for (const word of line.split(" ").flatMap((whole) => piecesOf(whole, width))) {
    const last = lines.at(-1);
    if (last !== undefined && widthOf(last) + 1 + widthOf(word) <= width) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}

export const UNBROKEN_SPACE = "\u00a0";

/** Keeps "<= 10" on one line of a heading. */
export const withBoundsJoined = (heading: string): string => heading.replace(/([<>]=) /g, `$1${UNBROKEN_SPACE}`);
