// The result of `replay`: an outcome, or what to measure next.
import type { Replay } from "../../selection/replay.js";
import { type ResultModel, tableOf } from "../model.js";
import { duelVerdict } from "./duel.js";
import { outcomeModel } from "./outcome.js";

export function replayModel(replay: Replay, names: readonly string[]): ResultModel {
  const { done, requests, unused, procedure, survivors, observations } = replay;
  const model = outcomeModel(replay, names);
  const fate = done ? "were not needed" : "have not been asked for; any that are will be used";
  const spare = unused > 0 ? [`${unused} observations in the file ${fate}.`] : [];
  if (done) return { ...model, notes: [...model.notes, ...spare] };
  const wanted = tableOf(requests, [
    { heading: "alternative", cell: ({ index }) => names[index] },
    { heading: "has", cell: ({ from }) => from },
    { heading: "more", cell: ({ count }) => count },
  ]);
  return {
    ...model,
    verdict: [
      `Not decided yet by ${procedure}: ${survivors.length} of ${names.length} alternatives are left after ${observations} observations.`,
      ...(replay.within !== undefined && observations > 0 ? duelVerdict(replay, names) : []),
    ],
    tables: [
      ...(observations > 0 ? model.tables : []),
      { ...wanted, caption: "Take these, add them to the file, and run this again:" },
    ],
    notes: spare,
    records: wanted,
  };
}
