// Finds pairs such as `cost: 12.5 ms` in a line. One expression for a whole pair would take cubic time, so each part has
// its own, and the search goes on from where a part failed.

export interface Pair {
  name: string;
  value: string;
  unit: string;
}

/** It starts a word, perhaps in quotes, and may have spaces. */
const NAME = /(?<=(?:^|[\s,;{|])["']?)[\p{L}_][^:=,;{}|"']*/giu;
/** The mark, and then a word. A comma ends the word only if a space or another name follows. */
const VALUE = /(["']?\s*[:=])\s*([^\s;{}|]+?)(?=,[\s"'\p{L}]|[\s;{}|]|$)/iuy;
/** After a pair comes the line's end, a separator or the next pair. */
const END = /(?=\s*$|,[\s"'\p{L}]|\s*[;}|]|\s+[\p{L}_][\p{L}\p{N}_.-]*\s*[:=])/iuy;
const JOINED_UNIT = /(?:%|(?<![a-zµ/])[a-zµ/]+)$/iu;
const SPACED_UNIT = new RegExp(String.raw`\s+(%|[a-zµ/]+)${END.source}`, "iuy");

function matchFrom(pattern: RegExp, line: string, from: number): RegExpExecArray | null {
  pattern.lastIndex = from;
  return pattern.exec(line);
}

/** In `step 3 cost=5` the name is the last word. Otherwise it may have spaces, but is not a log's level. */
function nameOf(text: string, mark: string): string {
  const isTight = mark === "=" ? text === text.trimEnd() : /^["']=/.test(mark);
  const name = mark.length === 1 || /^\s/.test(mark) ? text.trimEnd() : text;
  return name.replace(isTight ? /^.*\s/ : /^(INFO|DEBUG|WARN|WARNING)\]?\s+/, "").trim();
}

export function pairsIn(line: string): Pair[] {
  const pairs: Pair[] = [];
  for (let at = 0; ; ) {
    const named = matchFrom(NAME, line, at);
    if (!named) return pairs;
    at = NAME.lastIndex;
    const [, mark, word] = matchFrom(VALUE, line, at) ?? [];
    if (word === undefined) continue;
    const end = VALUE.lastIndex;
    const endsHere = matchFrom(END, line, end) !== null;
    const joined = (endsHere && JOINED_UNIT.exec(word.slice(1))?.[0]) || "";
    const spaced = joined ? null : matchFrom(SPACED_UNIT, line, end);
    if (endsHere || spaced) {
      const value = word.slice(0, word.length - joined.length);
      pairs.push({ name: nameOf(named[0], mark), value, unit: spaced?.[1] ?? joined });
      at = spaced ? SPACED_UNIT.lastIndex : end;
    } else {
      // A pair that starts before the word's last comma would fail at the same place.
      at = end - word.length + Math.max(0, word.lastIndexOf(","));
    }
  }
}
