// Finds an observation in what a program printed. It refuses what could be read in two ways.
import { show } from "../diagnostics.js";
import { parseNumber } from "../tables/numbers.js";
import type { Metrics, Reading } from "../work/reading.js";
import { pairsIn } from "./pairs.js";
import { Pattern } from "./pattern.js";

export interface AnswerOptions {
  objective?: string;
  pattern?: string;
}

/** What programs print for a result that they do not have. */
const NO_NUMBER = /^[+-]?(nan|inf|infinity|na|null|none|nil|undefined)$/i;
/** No line of results is this long, nor is any metric's name. */
const LONGEST = 2000;

/** A number or a boolean. NaN for a word such as "nan", and undefined for any other text. */
function scalarOf(text: string): number | undefined {
  if (/^(true|false)$/i.test(text)) return Number(text.length === 4);
  if (NO_NUMBER.test(text)) return NaN;
  const value = /[,\s']/.test(text) ? NaN : parseNumber(text, "point");
  return Number.isNaN(value) ? undefined : value;
}

export function jsonObjectOf(text: string): Record<string, unknown> | undefined {
  if (!text.startsWith("{") || !text.endsWith("}")) return undefined;
  try {
    return JSON.parse(text);
  } catch {
    // Python writes NaN, which JSON lacks.
    return /\b(NaN|Infinity)\b/.test(text) ? jsonObjectOf(text.replace(/-?\b(NaN|Infinity)\b/g, "null")) : undefined;
  }
}

/** Nested fields are named with dots. Null is NaN. The limit on a name also limits the depth. */
function flatten(object: object, prefix: string, into: Map<string, number>): void {
  if (prefix.length >= LONGEST) return;
  for (const [name, value] of Object.entries(object)) {
    if (typeof value === "number" || typeof value === "boolean" || value === null)
      into.set(prefix + name, Number(value ?? NaN));
    else if (typeof value === "object" && !Array.isArray(value)) flatten(value, `${prefix}${name}.`, into);
  }
}

/** An answer that gives no observation. */
export class BadAnswer extends Error {
  /** @param mayBeMisread Another `objective` or `pattern` could find one in it. */
  constructor(
    message: string,
    readonly mayBeMisread: boolean = true,
  ) {
    super(message);
  }
}

/** Text that holds no answer at all, as opposed to an answer that is not a number. */
export class NoAnswer extends BadAnswer {}

export class AnswerReader {
  private readonly objective: string | undefined;
  private readonly pattern: Pattern | undefined;
  /** What first came with the number: the objective's unit, or the last line's label. It must not change. */
  private wording: string | undefined;

  constructor({ objective, pattern }: AnswerOptions) {
    this.objective = objective;
    this.pattern = pattern === undefined ? undefined : new Pattern(pattern);
  }

  /** From a whole run's output. Without options, its last line: a number, or the only `name: number` there is. */
  fromOutput(output: string): Reading {
    if (this.pattern || this.objective !== undefined) return this.fromLine(output);
    const lines = output
      .trim()
      .split(/[\r\n]+/)
      .map((line) => line.trim());
    const last = lines[lines.length - 1];
    const pairs = scalarOf(last) === undefined && !jsonObjectOf(last) ? this.numbersIn(lines) : [];
    if (pairs.length !== 1 || lines.some((line) => scalarOf(line) !== undefined) || this.numbersIn([last]).length !== 1)
      return this.fromLine(last);
    const [{ name, value, unit }] = pairs;
    this.checkWording(`${name} ${unit}`.trim());
    return this.finite(value, last);
  }

  /** From the one line that answers a request. */
  fromLine(text: string): Reading {
    if (this.pattern) return this.fromPattern(text, this.pattern);
    if (this.objective !== undefined) return this.withObjective(this.metricsIn(text), text);
    const value = scalarOf(text);
    if (value !== undefined) return this.finite(value, text);
    const object = jsonObjectOf(text);
    if (object) return this.fromFields(object, text);
    if (text === "") throw new NoAnswer("the command printed nothing, where a number should be.", false);
    throw new NoAnswer(
      `the command printed ${show(text)}, which is not a number. \`objective\` or \`pattern\` can find one in it.`,
    );
  }

  /** From the fields of a JSON answer. */
  fromFields(fields: object, text: string): Reading {
    const metrics = new Map<string, number>();
    flatten(fields, "", metrics);
    return this.objective === undefined ? Object.fromEntries(metrics) : this.withObjective(metrics, text);
  }

  /** From an answer that echoed its id, which `fields` no longer has. */
  fromEcho(fields: Record<string, unknown>, text: string): Reading {
    if (this.objective !== undefined || !Object.hasOwn(fields, "value")) {
      const isNested = typeof fields.value === "object" && fields.value !== null;
      return this.fromFields(isNested ? (fields.value as object) : fields, text);
    }
    const { value } = fields;
    return this.finite(typeof value === "number" || typeof value === "boolean" ? Number(value) : NaN, text);
  }

  private finite(value: number, text: string): number {
    if (Number.isFinite(value)) return value;
    throw new Error(`the command printed ${show(text)}, which is not a finite number.`);
  }

  private checkWording(wording: string): void {
    this.wording ??= wording;
    if (wording === this.wording) return;
    throw new Error(`the command gave its number with ${show(wording)}, but earlier with ${show(this.wording)}.`);
  }

  private numbersIn(lines: readonly string[]): { name: string; value: number; unit: string }[] {
    return lines
      .flatMap((line) => (line.length < LONGEST ? pairsIn(line) : []))
      .flatMap(({ name, value: digits, unit }) => {
        // The unit takes as much as it can, which splits a word such as "true".
        const whole = scalarOf(digits + unit);
        const value = whole ?? scalarOf(digits);
        return value === undefined ? [] : [{ name, value, unit: whole === undefined ? unit : "" }];
      });
  }

  /** From JSON objects and `name: value` lines. The last value of each name counts. */
  private metricsIn(text: string): Map<string, number> {
    const metrics = new Map<string, number>();
    const whole = text.trim();
    const start = whole.lastIndexOf("\n{") + 1;
    // An object that is spread over lines can only come last.
    const pieces = jsonObjectOf(whole.slice(start))
      ? [...whole.slice(0, start).split(/[\r\n]+/), whole.slice(start)]
      : whole.split(/[\r\n]+/);
    let unit = "";
    for (const piece of pieces) {
      const object = jsonObjectOf(piece.trim());
      if (object) flatten(object, "", metrics);
      // A last value that cannot be read must not leave an earlier one standing.
      else if (piece.split(/[:=]/, 2).length > 1 && piece.split(/[:=]/, 1)[0].trim() === this.objective)
        metrics.set(this.objective, NaN);
      for (const pair of object ? [] : this.numbersIn([piece])) {
        metrics.set(pair.name, pair.value);
        if (pair.name === this.objective) unit = pair.unit;
      }
    }
    if (Number.isFinite(metrics.get(this.objective as string))) this.checkWording(unit);
    return metrics;
  }

  private withObjective(metrics: Map<string, number>, text: string): Metrics {
    const objective = this.objective as string;
    if (Number.isFinite(metrics.get(objective)))
      return Object.fromEntries([...metrics].filter(([, x]) => Number.isFinite(x)));
    if (metrics.has(objective))
      throw new BadAnswer(
        `the command's ${show(objective)} is not a finite number. Print it plainly, with no currency sign or thousands mark, or use \`pattern\`.`,
      );
    const names = [...metrics.keys()].slice(0, 10).map(show).join(", ");
    const message = `the command printed no ${show(objective)} (the \`objective\`), ${names ? `only ${names}` : `but ${show(text.trim().slice(-60))}`}.`;
    throw new NoAnswer(message);
  }

  /** The last match counts: its first group, or all of it. With an objective, named groups are the metrics. */
  private fromPattern(text: string, pattern: Pattern): Reading {
    const match = pattern.lastIn(text);
    if (!match)
      throw new NoAnswer(`the command printed ${show(text.trim().slice(-60))}, which \`pattern\` does not match.`);
    const numberIn = (piece: string | undefined): number => scalarOf(piece?.trim() ?? "") ?? NaN;
    if (this.objective === undefined) return this.finite(numberIn(match[1] ?? match[0]), match[1] ?? match[0]);
    const groups = match.groups ? Object.entries(match.groups) : [[this.objective, match[1] ?? match[0]]];
    return this.withObjective(new Map(groups.map(([name, piece]) => [name, numberIn(piece)])), match[0]);
  }
}
