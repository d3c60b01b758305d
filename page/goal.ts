// The goal that the page assumes until it is told. The verdict always says that it is an assumption.
import type { Goal } from "select-best";
import type { Observations } from "select-best/files";

const UNWANTED =
  /\b(latency|elapsed|(run|response|load|lead) ?time|wait(s|ing)?|delays?|costs?|errors?|loss(es)?|failures?|defects?|crashes|bounces?|churn(ed)?|unsubscribes?|complaints?|r?mse|mae)\b|^time$/;
/** Words that turn one of those round, as in "cost savings". */
const REVERSING = /\b(sav(ed|ings?)|reduction|avoided|free|without|no|neg)\b/;

/** Lower is better for a benchmark's timings and for a column such as "cost". `observations` were read with the goal "max". */
export function likelyGoal({ metric = "", diagnostics }: Observations): Goal {
  if (diagnostics.some(({ code }) => code === "unusual-goal")) return "min";
  const words = metric
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replaceAll("_", " ")
    .toLowerCase();
  const [measured] = words.split(/ per |\//);
  return UNWANTED.test(measured) && !REVERSING.test(measured) ? "min" : "max";
}
