// Reads, compares and writes the report, in a worker so that a large file never freezes the page.
import { type CompareOptions, compare, type Goal } from "select-best";
import {
  checkFileSize,
  type NamedFile,
  type Observations,
  parseNumber,
  previewRows,
  type ReadOptions,
  readObservations,
} from "select-best/files";
import { report, reportParts } from "select-best/report";
import { likelyGoal } from "./goal.ts";
import type { Answer, Reply, Request, Source } from "./messages.ts";
import { directionOf, questionOf } from "./wording.ts";

const BASELINE_NAME = /^(control|baseline|original|current)$/i;
/** A longer menu would be slow to draw, and no use. */
const MOST_BASELINES = 500;

type Content = string | NamedFile[];

async function contentOf(source: Source): Promise<Content> {
  if (typeof source === "string") return source;
  checkFileSize(source.reduce((sum, { size }) => sum + size, 0));
  const load = async (file: File): Promise<NamedFile> => {
    const bytes = await file.arrayBuffer().catch(() => {
      throw new Error(`${file.name} cannot be opened. It may be a folder, or have changed. Choose it again.`);
    });
    return { name: file.name, content: new Uint8Array(bytes) };
  };
  return Promise.all(source.map(load));
}

/** Some of the reader's checks depend on the goal, so a file is read again if the first assumption looks wrong. */
async function read(content: Content, options: ReadOptions): Promise<{ observations: Observations; goal: Goal }> {
  const goal = options.goal ?? "max";
  const observations = await readObservations(content, { ...options, goal });
  if (options.goal || likelyGoal(observations) === goal) return { observations, goal };
  return read(content, { ...options, goal: "min" });
}

function withinOf(typed: string): CompareOptions["within"] {
  const text = typed.trim();
  if (text === "") return undefined;
  const isShare = text.endsWith("%");
  const digits = isShare ? text.slice(0, -1).trim() : text;
  // "1,000" could be one or a thousand.
  const size = /^[1-9]\d*,\d{3}$/.test(digits) ? NaN : parseNumber(digits, digits.includes(".") ? "point" : "comma");
  if (size >= 0) return isShare ? `${size}%` : size;
  throw new Error(`\`within\` takes a plain number or a percentage, such as 1500, 0.5 or 2%. It has "${text}".`);
}

async function answerTo(request: Request, content: Content): Promise<Answer> {
  const { source, options, confidence, sequential, version } = request;
  const { observations, goal } = await read(content, options);
  const { names, reading } = observations;
  const found = names.findIndex((name) =>
    request.baseline === undefined ? BASELINE_NAME.test(name) : name === request.baseline,
  );
  const comparison = compare({
    ...observations,
    goal,
    confidence,
    sequential: sequential || undefined,
    baseline: found < 0 ? undefined : found,
    within: withinOf(request.within),
  });
  const doubts = comparison.diagnostics.filter(({ note }) => !note).map(questionOf);
  const html = report(comparison, {
    format: "html",
    samples: observations.samples,
    objective: observations.metric,
    warnings: doubts.map(({ text }) => text),
    record: {
      Source: typeof source === "string" ? "A pasted table" : source.map(({ name }) => name).join(", "),
      Data: reading,
      Goal: directionOf(goal, options.goal === undefined),
      Version: version,
      Written: new Date().toISOString(),
    },
  });
  const offered = names.filter((_, index) => index < MOST_BASELINES || index === found);
  const headline = reportParts(comparison).verdict[0];
  return {
    verdict: { headline, html, goal, names: offered, baseline: names[found], reading },
    questions: doubts.filter(({ choices }) => choices.length > 0),
  };
}

const reply = (message: Reply): void => self.postMessage(message);

self.onmessage = async ({ data: request }: MessageEvent<Request>): Promise<void> => {
  const content = contentOf(request.source);
  const answer = await content
    .then((loaded) => answerTo(request, loaded))
    .catch((error: Error): Answer => ({ questions: [questionOf(error)] }));
  reply({ answer });
  // If there are no rows to show, the answer has said why.
  reply({ preview: await content.then((loaded) => previewRows(loaded, request.options)).catch(() => undefined) });
};
