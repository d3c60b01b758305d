// Alternatives as every combination of some settings, such as agents=3..6 and rule=fifo,edd.
import { show } from "../diagnostics.js";
import { checkSize, invalid, stringsFrom } from "../validate.js";

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?`;
const RANGE = new RegExp(String.raw`^(${NUMBER})\.\.(${NUMBER})(?::(${NUMBER}))?$`, "i");
const PLAIN = new RegExp(`^${NUMBER}$`, "i");
const QUICKLY_MADE = 100_000;

/** Decimal places, so that 0.1 + 2 × 0.1 is 0.3. */
function placesOf(text: string): number {
  const [, fraction = "", exponent = "0"] = /(?:\.(\d+))?(?:e(.+))?$/i.exec(text) as RegExpExecArray;
  return Math.min(100, Math.max(0, fraction.length - Number(exponent)));
}

/** The values of one entry, which can be counted without being made. */
interface Series {
  length: number;
  at(n: number): string;
}

function seriesOf(entry: string): Series {
  const [, from, to, step] = RANGE.exec(entry) ?? [];
  if (from === undefined) {
    if (/^[+-]?[\d.]*\d\.\.(?!\/)|^\.\.\d/.test(entry))
      throw invalid(`\`grid\` cannot read the range ${show(entry)}. Write 3..6, or 0.1..0.5:0.1 with a step.`);
    return { length: 1, at: () => entry };
  }
  const span = Number(to) - Number(from);
  const size = Math.abs(Number(step ?? 1));
  if (size === 0 || (step === undefined && !(Number.isInteger(Number(from)) && Number.isInteger(span)))) {
    throw invalid(`The range ${show(entry)} in \`grid\` needs a step above 0, as in 0.1..0.5:0.1.`);
  }
  const places = Math.max(placesOf(from), placesOf(step ?? "1"));
  return {
    length: checkSize(Math.floor(Math.abs(span) / size + 1e-9) + 1),
    at: (n) => String(Number((Number(from) + Math.sign(span) * n * size).toFixed(places))),
  };
}

function distinctValues(list: readonly Series[]): string[] {
  return [...new Set(list.flatMap(({ length, at }) => Array.from({ length }, (_, n) => at(n))))];
}

/** In a list too long to make quickly, a value that two entries share counts twice. */
function countOf(list: readonly Series[]): number {
  const total = list.reduce((sum, { length }) => sum + length, 0);
  return list.length > 1 && total <= QUICKLY_MADE ? distinctValues(list).length : total;
}

/** A code such as 007, and a whole number too long to hold, stay text. So do versions that only differ as text. */
function typed(texts: readonly string[]): (string | number)[] {
  const isNumber = (text: string): boolean => PLAIN.test(text) && !/^0\d/.test(text) && !/^[+-]?\d{16,}$/.test(text);
  const values = texts.map((text) => (isNumber(text) ? Number(text) : text));
  return new Set(values).size === values.length ? values : [...texts];
}

/** `texts` has each alternative's values as they were typed. The last setting varies fastest. */
export function combinationsOf(settings: readonly string[]): {
  alternatives: unknown[];
  names: string[];
  texts: Record<string, string>[];
} {
  const lists = new Map<string, Series[]>();
  for (const setting of settings) {
    const [, label, list] = /^([^={}]+)=(.*)$/s.exec(setting) ?? [];
    const name = label?.trim();
    const entries = list?.split(",").map((entry) => entry.trim());
    if (!name || entries.includes(""))
      throw invalid(
        `\`grid\` must be a name and its values, such as agents=3..6 or rule=fifo,edd; got ${show(setting)}.`,
      );
    lists.set(name, [...(lists.get(name) ?? []), ...entries.map(seriesOf)]);
  }
  checkSize([...lists.values()].reduce((count, list) => count * countOf(list), 1));
  const factors = [...lists].map(([name, list]): [string, string[]] => [name, distinctValues(list)]);
  const product = <T>(convert: (texts: string[]) => T[]): Record<string, T>[] =>
    factors.reduce(
      (rows: Record<string, T>[], [name, list]) => {
        const values = convert(list);
        return rows.flatMap((row) => values.map((value) => ({ ...row, [name]: value })));
      },
      [{}],
    );
  const texts = product((list) => list);
  const names = texts.map((row) =>
    Object.entries(row)
      .map(([name, text]) => `${name}=${text}`)
      .join(" "),
  );
  return { alternatives: product(typed), names, texts };
}

/** Every combination of settings such as "agents=3..6" and "rule=fifo,edd", with its name. The last setting varies fastest. */
export function expandGrid(settings: readonly string[]): { alternatives: unknown[]; names: string[] } {
  const { alternatives, names } = combinationsOf(stringsFrom("grid", settings));
  return { alternatives, names };
}
