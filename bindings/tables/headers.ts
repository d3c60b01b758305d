// What a column's header says about its contents.
import { keyOf } from "./grid.js";

const matches =
  (pattern: RegExp) =>
  (header: string | undefined): boolean =>
    header !== undefined && pattern.test(keyOf(header));

export const isNameHeader = matches(
  /^(alternative|alt|name|system|design|policy|configuration|config|option|variant|treatment|scenario|candidate|arm|group)(s|name|id)?$/,
);
export const isValueHeader = matches(/^(value|observation|output|result|response|measurement|outcome|score|y)s?$/);
export const isCounterHeader = matches(
  /^(|#|unnamed0|id|replication|replicate|repetition|rep|run|trial|(random)?seed|index|row|rowlabels|day|week|obs|n)(no|number|id)?$/,
);
export const isReplicationHeader = matches(
  /^(replication|replicate|repetition|rep|run|(random)?seed|fold)(no|number|id)?$/,
);
export const isTotalHeader = matches(/^(grand)?totals?$/);
export const isRemarkHeader = matches(/^(note|remark|comment|description|memo)s?$/);
export const isStepHeader = matches(/^((time|global)?step|tick|epoch|generation)s?$/);
export const isClockHeader = matches(/^(t|(sim|simulation)?time|clock|now)$/);
/** A column that says which quantity a row holds. */
export const isKindHeader = matches(/^(metric|measure|quantity|statistic|kpi|(time|score)?unit)(s|name)?$/);
export const isCountHeader = matches(/^(n|count|cnt|samples|samplesize|runs|reps|replications|rounds)$/);

/** A column that says whether a run's answer was right. */
export const isCheckHeader = matches(/^(is|was)?(correct|passed|pass|verified|feasible|accepted)$/);
export const isMeanHeader = matches(/^(mean|average|avg)$/);
export const isUnitHeader = matches(/^(time|score)?units?$/);

export function wordsOf(header: string): string[] {
  const spaced = header.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").toLowerCase();
  return spaced.match(/[\p{L}\p{N}]+/gu) ?? [];
}

export function isSpreadHeader(header: string): boolean {
  const words = wordsOf(header);
  const hasSpreadWord = words.some((word) => /^(sd|std|stdev|stddev|stderr|sem|variance|deviation)$/.test(word));
  return hasSpreadWord || /^(se$|ci\d*$|(score|standard)error|halfwidth)/.test(keyOf(header));
}

/** A column that says which item a row is of, such as "sample_id". */
export function isItemHeader(header: string): boolean {
  return /^(id|idx|item|instance|user|subject|session|task|question|problem|dataset|case|fork)$/.test(
    wordsOf(header).at(-1) ?? "",
  );
}

/** A column of items that every alternative is expected to meet, unlike users or runs. */
export function isTaskHeader(header: string): boolean {
  return /^(item|instance|task|question|problem|dataset)(id|idx|no|name|number)?$/.test(keyOf(header));
}

/** A column that counts the chances of a success, such as "visitors". */
export function isTrialsHeader(header: string): boolean {
  const CHANCES =
    /^(visitors|visits|users|sessions|impressions|views|pageviews|exposures|exposed|trials|attempts|sent|sends|delivered|recipients|participants|patients|games|questions|samples)$/;
  return /^(n|total|samplesize)$/.test(keyOf(header)) || wordsOf(header).some((word) => CHANCES.test(word));
}

/** A column that counts what did not succeed, such as "losses" or "not converted". */
export function isMissesHeader(header: string): boolean {
  return /^(not?|non\w*|un\w+ed|fail(s|ed|ures)?|loss(es)?|lost|wrong|incorrect|misses)$/.test(
    wordsOf(header)[0] ?? "",
  );
}

const QUANTITY =
  /^(value|score|cost|price|profit|revenue|time|duration|wait|waiting|delay|latency|throughput|utili[sz]ation|accuracy|precision|recall|loss|error|size|length|depth|width|rate|ratio|density|node|edge|thread|worker|server|agent|customer|capacity|memory|temperature|weight|age|year|iteration|step|tick|epoch|count|number|mean|median|average|avg|sd|std|stddev|variance|mem|acc|f1|auc|r2|mae|mse|rmse)s?$/;
const QUALIFIER =
  /^(min|max|total|num|n|of|per|in|queue|service|arrival|learning|batch|run|cpu|real|wall|elapsed|train|test|val|fit|s|ms|us|ns|sec|seconds|minutes|kb|mb|usd|eur)$/;

/** Whether a header names a quantity, such as "Mean wait (s)", "count turtles" or "param_depth", and not an alternative. */
export function isQuantityHeader(header: string): boolean {
  const words = wordsOf(header);
  if (words.length > 1 && /^(count|num|avg|params?|metrics?)$/.test(words[0])) return true;
  return (
    words.some((word) => QUANTITY.test(word)) && words.every((word) => QUANTITY.test(word) || QUALIFIER.test(word))
  );
}

/** Whether the headers are a series, such as A, B, C or "plan 1", "plan 2": alternatives, whatever they hold. */
export function isSeries(headers: readonly string[]): boolean {
  const stems = headers.map((header) => wordsOf(header.replace(/\d+/g, " ")).filter((word) => word.length > 1));
  return new Set(stems.map((words) => words.join())).size === 1;
}

export function isLongHeader(row: readonly string[]): boolean {
  return row.some((cell) => isNameHeader(cell)) && row.some((cell) => isValueHeader(cell));
}

export const isQuantileHeader = (header: string): boolean =>
  /^(\d+(\.\d+)? ?%|p(25|50|75|9\d+)|(1st|3rd) qu\.?|\d+(st|nd|rd|th)? percentile)$/i.test(header);

export const isStatisticHeader = (header: string): boolean =>
  /^(median|min|max|minimum|maximum)$/.test(keyOf(header)) ||
  [isMeanHeader, isCountHeader, isSpreadHeader, isQuantileHeader].some((is) => is(header));

/** Whether some of the headers describe a sample, as "mean" and "std" do. "mean" and "median" alone may be alternatives. */
export const describeSample = (headers: readonly string[]): boolean =>
  headers.some((header) => isMeanHeader(header) || keyOf(header) === "median") &&
  (headers.some(isSpreadHeader) || headers.filter(isQuantileHeader).length > 1);
