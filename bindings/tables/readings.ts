// The ways to read a file that could be read in several. Each is tried before it is offered, and messages are written
// from those that work.
import { type Diagnostic, type FileReading, failure, SelectBestError, warned } from "../diagnostics.js";
import { printable } from "./safe-text.js";
import type { Observations, Settings } from "./types.js";

/** The most that one message offers. */
export const MOST_READINGS = 8;
/** Each costs a pass over the file. */
export const MOST_TRIED = 60;
/** A reading with more values than this is too long to paste. */
const MOST_VALUES = 100;
/** The readings of a larger file are offered untried. */
const LARGEST_TRIED = 2 ** 20;

/** `options` are what it adds to those given. Any list but `where` is whole. */
export function reading(label: string, options: Settings): FileReading {
  return { label: printable(label), options: options as FileReading["options"] };
}

/** A refusal that the user can answer. `problem` must make sense alone, since none of the readings may work. */
export class Question extends SelectBestError {
  constructor(
    readonly problem: string,
    readonly candidates: readonly FileReading[],
    readonly closing: string = "",
  ) {
    super("invalid-file", withLines(problem, candidates, closing), { readings: [...candidates] });
  }
}

/** A question about a cell or a row. Its answers are worth giving even if the file has another fault, or too few rows. */
export class Remedy extends Question {}

/** A value as a POSIX shell takes it. */
function quoted(value: unknown): string {
  const text = String(value);
  if (/^\w[\w.]*$/.test(text)) return text;
  return `"${text.replace(/["$`\\]/g, "\\$&").replaceAll("!", `"'!'"`)}"`;
}

function withLines(problem: string, readings: readonly FileReading[], closing: string = ""): string {
  const lines = readings.map(({ label, options }) => {
    const words = Object.entries(options).flatMap(([name, values]) =>
      [values].flat().map((value) => (value === true ? `\`${name}\`` : `\`${name}\` ${quoted(value)}`)),
    );
    return `  ${label}: ${words.join(" ")}`;
  });
  return [problem, ...lines, ...(closing ? [closing] : [])].join("\n");
}

function canBeCompared({ names, samples, summaries }: Observations, { keepUnmeasured }: Settings): boolean {
  const sizes = samples?.map(({ length }) => length) ?? summaries?.map(({ count }) => count) ?? [];
  return names.length > 1 && sizes[keepUnmeasured ? "some" : "every"]((size) => size > 1);
}

/** Reads a file of `size` bytes, and finishes the messages that offer other readings of it. */
export function withReadings(read: (options: Settings) => Observations, given: Settings, size: number): Observations {
  const isTried = size <= LARGEST_TRIED;
  let tries = MOST_TRIED;

  /** `layout` turns some questions into doubts. That is for the user to choose, so a layout that we offer must answer them. */
  function strictly(options: Settings): Observations {
    const observations = read(options);
    const unanswered = observations.diagnostics.find(({ doubt, readings }) => doubt && readings?.length);
    if (unanswered && options.layout && !given.layout)
      throw new Question(unanswered.message, unanswered.readings ?? []);
    return observations;
  }

  /** Those that work. One that leads to a second question is joined with each answer to that, if they are few. */
  function working(candidates: readonly FileReading[], earlier: Settings, depth: number): FileReading[] {
    const found: FileReading[] = [];
    for (const [n, { label, options: added }] of candidates.entries()) {
      if (found.length >= MOST_READINGS || tries <= 0) break;
      if (Object.values(added).flat().length > MOST_VALUES) continue;
      tries -= Number(isTried);
      const where = added.where && { where: [...(earlier.where ?? []), ...(added.where as string[])] };
      const one = { label, options: { ...added, ...where } };
      const options = { ...earlier, ...one.options };
      try {
        if (!isTried || canBeCompared(strictly(options), options)) found.push(one);
      } catch (error) {
        if (!(error instanceof SelectBestError)) throw error;
        if (!(error instanceof Question)) continue;
        const answers = depth > 0 ? working(error.candidates, options, depth - 1) : undefined;
        const room = MOST_READINGS / Math.max(1, Math.min(candidates.length, MOST_READINGS - n));
        if (!answers || answers.length > room || tries <= 0) found.push(one);
        else
          for (const answer of answers)
            found.push({
              label: `${label}; ${answer.label.replace(/^./, (first) => first.toLowerCase())}`,
              options: { ...one.options, ...answer.options },
            });
      }
    }
    const keys = found.map(({ options }) => JSON.stringify(Object.entries(options).sort()));
    return found.filter((_, n) => keys.indexOf(keys[n]) === n).slice(0, MOST_READINGS);
  }

  function finished({ readings: candidates, ...found }: Diagnostic): Diagnostic {
    const readings = working(candidates ?? [], given, 1);
    return readings.length > 0 ? { ...found, message: withLines(found.message, readings), readings } : found;
  }

  try {
    const observations = read(given);
    return { ...observations, ...warned(observations.diagnostics.map(finished)) };
  } catch (error) {
    if (!(error instanceof Question)) throw error;
    const tried = working(error.candidates, given, 2);
    const readings = tried.length === 0 && error instanceof Remedy ? [...error.candidates] : tried;
    throw failure("invalid-file", withLines(error.problem, readings, error.closing), { readings });
  }
}
