// What in a set of timings should be told to their user. Nearly all timings are skewed and have outliers, and the duel
// already waits longer for those. So there is a warning only if the rounds, read another way, give another answer.
import { type Diagnostic, diagnostic, show } from "../diagnostics.js";
import type { Outcome } from "../options/types.js";
import { partsOfWithin } from "../options/within.js";
import type { Meeting, TimeSheet } from "./time-sheet.js";

/** In standard errors. Rounds that a rival wins half the time pass it less than once in 4,000 runs. */
const CLEARLY = 3.5;

/** A sign test: the share of the meetings that pass, if that is clearly over half. */
function clearShare(meetings: readonly Meeting[], passes: (meeting: Meeting) => boolean): number | undefined {
  const [count, n] = [meetings.filter(passes).length, meetings.length];
  return n > 0 && 2 * count - n >= CLEARLY * Math.sqrt(n) ? count / n : undefined;
}

/** A margin without its % sign is in seconds, and can then let anything pass. */
export function doubtOfMargin({ withinAsked, estimates }: Outcome): Diagnostic | undefined {
  const quickest = Math.min(...estimates.map(({ count, mean }) => (count > 0 ? mean : Infinity)));
  if (typeof withinAsked !== "number" || withinAsked < quickest) return undefined;
  const message = `\`within\` is ${withinAsked} s, which is more than the whole time of the fastest. If you meant a percentage, write ${withinAsked}%.`;
  return diagnostic("wide-margin", message, { doubt: true });
}

/** The first doubt about the selected one's standing with any rival, if there is one. */
export function doubtOfTimes(outcome: Outcome, sheet: TimeSheet, names: readonly string[]): Diagnostic | undefined {
  const { selected, estimates, withinAsked = 0, within = Infinity, status } = outcome;
  const index = selected.at(-1);
  if (index === undefined) return undefined;
  // An early stop claims only the margin that it has reached.
  const asked = partsOfWithin(withinAsked);
  const claimed = status === "complete" ? asked.margin + asked.share : Math.max(within, asked.margin + asked.share);
  const isLost = ([own, other]: Meeting): boolean => own - other > claimed * (asked.share > 0 ? other : 1);
  for (const [rival, { couldLeadBy }] of estimates.entries()) {
    if (couldLeadBy === undefined) continue;
    const meetings = sheet.meetings(index, rival);
    const half = meetings.length >> 1;
    const [own, other] = [show(names[index]), show(names[rival])];
    const facts = { doubt: true, index, rival };
    const late = clearShare(meetings.slice(half), isLost);
    const isNew = meetings.slice(0, half).filter(isLost).length < half / 2;
    if (late && isNew) {
      const message = `${other} gained on ${own} during the run, and was clearly faster in the later rounds. So the answer may depend on how long they run. Warm them up for longer, or have \`prepare\` put back what each run changes.`;
      return diagnostic("dependent", message, facts);
    }
    const share = clearShare(meetings, isLost);
    if (share) {
      const message = `${other} was faster than ${own} in ${Math.floor(100 * share)}% of their rounds, and only its slow runs keep it from leading on the mean. If the machine caused those, the answer is wrong: time them again when it is quieter.`;
      return diagnostic("outliers", message, facts);
    }
  }
  return undefined;
}
