// The result of `replay`: an outcome, or what to measure next.
import { PROCEDURES } from "../../options/procedures.js";
import { observationsLeft } from "../../selection/forecast.js";
import type { Replay } from "../../selection/replay.js";
import type { Labels } from "../measure.js";
import { type ResultModel, tableOf } from "../model.js";
import { allOf, counted } from "../words.js";
import { outcomeModel } from "./outcome.js";

/** A rule with many stages asks for little at a time, which says nothing of how far it has to go. */
function forecastOf(replay: Replay): string[] {
  const owed = replay.requests.reduce((total, { count }) => total + count, 0);
  const left = replay.observations > 0 && !PROCEDURES[replay.procedure].inBatches ? observationsLeft(replay, owed) : 0;
  if (!(left > 3 * owed && left < Infinity)) return [];
  return [
    `It may need roughly ${Number(left.toPrecision(1))} more in all. To measure in fewer batches, add --ahead with a count.`,
  ];
}

export function replayModel(replay: Replay, names: readonly string[], labels: Labels): ResultModel {
  const { done, requests, unused, survivors, observations } = replay;
  const model = outcomeModel(replay, names, labels);
  const fate = done ? "were not needed" : "have not been asked for; any that are will be used";
  const spare = unused > 0 ? [`${unused} observations in the file ${fate}.`] : [];
  if (done) return { ...model, notes: [...model.notes, ...spare] };
  const wanted = tableOf(requests, [
    { heading: "alternative", cell: ({ index }) => names[index] },
    { heading: "has", cell: ({ from }) => from },
    { heading: "more", cell: ({ count }) => count },
  ]);
  const left = survivors.length === names.length ? allOf(names.length) : `${survivors.length} of the ${names.length}`;
  const needed = requests.reduce((total, { count }) => total + count, 0);
  return {
    ...model,
    verdict: [
      `Not decided yet: ${left} are still in the running after ${counted(observations, "observation")}. Take ${needed} more.`,
      ...(observations > 0 ? model.verdict : []),
    ],
    choice: undefined,
    conditions: [],
    tables: [
      ...(observations > 0 ? model.tables : []),
      { ...wanted, caption: "Take these, add them to the file, and run this again:" },
    ],
    notes: [...spare, ...forecastOf(replay)],
    records: wanted,
  };
}
