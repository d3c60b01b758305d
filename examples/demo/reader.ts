// A worker, so that a large file never freezes the page. The reader is the command line's own.
import type { Goal } from "select-best";
import { checkFileSize } from "../../dist/tables/limits.js";
import { readObservations } from "../../dist/tables/observations.js";
import { pilotOf, problemOf, type Screened, screeningOf } from "../../dist/tables/pilot.js";
import type { ReadOptions } from "../../dist/tables/types.js";

export interface Question {
  kind: keyof Answers;
  source: string | File;
  options: ReadOptions;
  goal: Goal;
  confidence: number;
}

export interface Answers {
  screen: Screened & { reading: string };
  pilot: ReturnType<typeof problemOf>;
}

async function answer({ kind, source, options, goal, confidence }: Question): Promise<Answers[keyof Answers]> {
  if (typeof source !== "string") checkFileSize(source.size);
  const content = typeof source === "string" ? source : new Uint8Array(await source.arrayBuffer());
  const observations = await readObservations(content, options);
  if (kind === "pilot") return problemOf(pilotOf(observations), goal);
  return { ...screeningOf(observations, goal, confidence), reading: observations.reading };
}

self.onmessage = ({ data }: MessageEvent<Question>): void => {
  answer(data).then(
    (value) => self.postMessage({ value }),
    (error: Error) => self.postMessage({ error: error.message }),
  );
};
