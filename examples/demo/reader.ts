// A worker, so that a large file never freezes the page. The reader is the command line's own.
import { type Goal, screen } from "select-best";
import { decode } from "../../dist/tables/decode.js";
import { checkFileSize } from "../../dist/tables/file-error.js";
import type { LayoutOptions } from "../../dist/tables/layout.js";
import { readObservations } from "../../dist/tables/observations.js";
import { checkCounts, pilotOf, type Summary, summaryOf } from "../../dist/tables/pilot.js";

export interface Question {
  kind: keyof Answers;
  source: string | File;
  options: LayoutOptions & { encoding?: string };
  goal: Goal;
  confidence: number;
}

export interface Answers {
  screen: (Summary & { name: string; survives: boolean })[];
  pilot: ReturnType<typeof pilotOf>;
}

async function answer({ kind, source, options, goal, confidence }: Question): Promise<Answers[keyof Answers]> {
  if (typeof source !== "string") checkFileSize(source.size);
  const text =
    typeof source === "string" ? source : decode(new Uint8Array(await source.arrayBuffer()), options.encoding);
  const observations = readObservations(text, options);
  if (kind === "pilot") return pilotOf(observations);
  checkCounts(observations, 2);
  const { names, samples } = observations;
  const kept = new Set(screen({ samples, goal, confidence }).survivors);
  return samples.map((sample, i) => ({ name: names[i], ...summaryOf(sample), survives: kept.has(i) }));
}

self.onmessage = ({ data }: MessageEvent<Question>): void => {
  answer(data).then(
    (value) => self.postMessage({ value }),
    (error: Error) => self.postMessage({ error: error.message }),
  );
};
