// A worker, so that a large file never freezes the page. The reader is the command line's own.
import type { Goal } from "select-best";
import { intervalCharts, sheetTable } from "../../dist/report/charts.js";
import { footnotesOf, rankingOf, sheetOf, verdictOf } from "../../dist/report/ranking.js";
import { checkFileSize } from "../../dist/tables/limits.js";
import { readObservations } from "../../dist/tables/observations.js";
import { dataOf, pilotOf, problemOf } from "../../dist/tables/pilot.js";
import type { ReadOptions } from "../../dist/tables/types.js";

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
  pilot: ReturnType<typeof problemOf>;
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
  if (kind === "pilot") return problemOf(pilotOf(observations), goal);
  const { names, isPaired: paired, isFromRun, reading } = observations;
  const ranking = rankingOf(
    { ...dataOf(observations), goal, confidence, paired, sequential: sequential || isFromRun },
    names,
  );
  return {
    verdict: verdictOf(ranking),
    markup: intervalCharts(ranking).text + sheetTable(sheetOf(ranking)).text,
    warnings: [...observations.warnings, ...ranking.comparison.warnings],
    notes: [...footnotesOf(ranking), reading],
  };
}

self.onmessage = ({ data }: MessageEvent<Question>): void => {
  answer(data).then(
    (value) => self.postMessage({ value }),
    (error: Error) => self.postMessage({ error: error.message }),
  );
};
