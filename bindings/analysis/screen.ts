import type { Warned } from "../diagnostics.js";
import { fieldsOf } from "../validate.js";
import type { Finding } from "../wasm/shape.js";
import { analyse, judged } from "./analyse.js";
import { ANALYSIS_OPTIONS, checkData } from "./data.js";
import { remedyFor } from "./doubts.js";
import { summaryOf } from "./summary.js";
import type { Screening, ScreeningDetails, ScreenOptions } from "./types.js";

function advice({ kind }: Finding): string {
  return `. Screening assumes normal outputs, so it can fall far short of its confidence. To go on measuring, run a selection with ${remedyFor(kind)}`;
}

/**
 * Lists the alternatives that could still be the best, from data in hand. The list holds the best with the given
 * confidence, for normal and for 0/1 outputs.
 */
export function screen(options: ScreenOptions): Screening & Warned & ScreeningDetails {
  const data = checkData(fieldsOf(options, "screen", ANALYSIS_OPTIONS));
  const analysis = analyse(data, { advice });
  const { survivors, settings } = analysis;
  return {
    survivors,
    ...judged(data, analysis),
    ...settings,
    estimates: data.samples?.map(summaryOf) ?? data.summaries,
  };
}
