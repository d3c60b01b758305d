// A worker, so that a large file never freezes the page. The reader is the command line's own.
import type { Goal } from "select-best";
import { decode } from "../../dist/tables/decode.js";
import { checkFileSize } from "../../dist/tables/file-error.js";
import type { LayoutOptions } from "../../dist/tables/layout.js";
import { readObservations } from "../../dist/tables/observations.js";
import { pilotOf, problemOf, type Screened, screeningOf } from "../../dist/tables/pilot.js";

export interface Question {
  kind: keyof Answers;
  source: string | File;
  options: LayoutOptions & { encoding?: string };
  goal: Goal;
  confidence: number;
}

export interface Answers {
  screen: Screened;
  pilot: ReturnType<typeof problemOf>;
}

async function answer({ kind, source, options, goal, confidence }: Question): Promise<Answers[keyof Answers]> {
  if (typeof source !== "string") checkFileSize(source.size);
  const text =
    typeof source === "string" ? source : decode(new Uint8Array(await source.arrayBuffer()), options.encoding);
  const observations = readObservations(text, options);
  return kind === "pilot" ? problemOf(pilotOf(observations), goal) : screeningOf(observations, goal, confidence);
}

self.onmessage = ({ data }: MessageEvent<Question>): void => {
  answer(data).then(
    (value) => self.postMessage({ value }),
    (error: Error) => self.postMessage({ error: error.message }),
  );
};
