// A worker, so that a large file never freezes the page. The reader is the command line's own.
import { compare, type Goal, type Pilot, summarisePilot } from "select-best";
import { checkFileSize, type ReadOptions, readObservations } from "select-best/files";
import { reportParts } from "select-best/report";

export interface Question {
  kind: keyof Answers;
  source: string | File;
  options: ReadOptions;
  goal: Goal;
  confidence: number;
  sequential: boolean;
}

export interface Answers {
  /** `markup` is made by the report's own code, which keeps names as text. */
  compare: { verdict: string; markup: string; warnings: string[]; notes: string[] };
  pilot: Pilot["problem"];
}

async function answer({
  kind,
  source,
  options,
  goal,
  confidence,
  sequential,
}: Question): Promise<Answers[keyof Answers]> {
  if (typeof source !== "string") checkFileSize(source.size);
  const content = typeof source === "string" ? source : new Uint8Array(await source.arrayBuffer());
  const observations = await readObservations(content, options);
  if (kind === "pilot") return summarisePilot(observations, { goal }).problem;
  const comparison = compare({ ...observations, goal, confidence, sequential: sequential || undefined });
  const { verdict, html } = reportParts(comparison);
  return { verdict: verdict[0], markup: html, warnings: comparison.warnings, notes: [observations.reading] };
}

self.onmessage = ({ data }: MessageEvent<Question>): void => {
  answer(data).then(
    (value) => self.postMessage({ value }),
    (error: Error) => self.postMessage({ error: error.message }),
  );
};
