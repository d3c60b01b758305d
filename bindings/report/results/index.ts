// Tells the kinds of result apart, and makes the model of each.
import { namesFrom } from "../../analysis/provenance.js";
import { nameOrIndex } from "../../diagnostics.js";
import type { Replay } from "../../selection/replay.js";
import { expected, type Fields, invalid, isList, stringsFrom } from "../../validate.js";
import type { Labels } from "../measure.js";
import type { Document, ResultModel } from "../model.js";
import type { Reportable, ReportDetails } from "../types.js";
import { comparisonModel } from "./comparison.js";
import { withGate } from "./gate.js";
import { outcomeModel } from "./outcome.js";
import { replayModel } from "./replay.js";
import { screeningModel } from "./screening.js";
import { type Timing, timingModel } from "./timing.js";

function modelOf(result: Reportable, names: readonly string[], labels: Labels): ResultModel {
  if ("leader" in result) return comparisonModel(result, names, labels);
  if (!("bestIndex" in result)) return screeningModel(result, names);
  if ("requests" in result) return replayModel(result as Replay, names, labels);
  return "seconds" in result ? timingModel(result as Timing, names, labels) : outcomeModel(result, names, labels);
}

/** The number of alternatives. */
function sizeOf(result: unknown): number {
  const { gaps, estimates, survivors, goal } = Object(result) as Fields;
  const list = gaps ?? estimates;
  if (Array.isArray(list) && list.length > 0 && Array.isArray(survivors) && goal !== undefined) return list.length;
  throw invalid("A report needs the whole result of a selection, of compare or of screen.");
}

function labelsOf(result: Reportable, { objective, units = {} }: ReportDetails): Labels {
  if (objective !== undefined && typeof objective !== "string") throw expected("objective", "a string", objective);
  if (typeof units !== "object" || units === null || Object.values(units).some((unit) => typeof unit !== "string"))
    throw expected("units", 'an object such as { cost: "$", late: "%" }', units);
  return { objective: ("objective" in result ? result.objective : undefined) ?? objective, units };
}

function courseOf(result: Reportable, details: ReportDetails): ReportDetails["course"] {
  const course = details.course ?? ("course" in result ? result.course : undefined);
  if (course === undefined || (Array.isArray(course) && course.every((step) => Number.isFinite(step?.observations))))
    return course;
  throw expected("course", "an array of what `onProgress` was given", course);
}

export function documentOf(result: Reportable, details: ReportDetails): Document {
  const k = sizeOf(result);
  const given = namesFrom(details.names ?? result.names, k);
  const names = Array.from({ length: k }, (_, index) => nameOrIndex(given, index));
  const samples = details.samples ?? ("samples" in result ? result.samples : undefined);
  if (samples !== undefined && !(isList(samples) && samples.length === k && Array.from(samples).every(isList)))
    throw expected("samples", `an array of ${k} arrays, one for each alternative`, samples);
  const { record = {} } = details;
  if (typeof record !== "object" || record === null) throw expected("record", "an object of labels and texts", record);
  const warnings = stringsFrom("warnings", details.warnings ?? result.warnings);
  const labels = labelsOf(result, details);
  const model = modelOf("bestIndex" in result ? { ...result, samples } : result, names, labels);
  return { ...withGate(model, result, names, labels), warnings, samples, course: courseOf(result, details), record };
}
