// What the flags say of the metrics' names and units.
import { InvalidArgumentError, type Option } from "commander";
import type { Outcome } from "../../index.js";
import type { ReportDetails } from "../../report/index.js";
import type { ConstraintFlag } from "./constraint.js";
import type { FileFlags } from "./files.js";
import { RepeatableOption } from "./repeats.js";

export interface LabelFlags extends Pick<FileFlags, "valueColumn"> {
  unit?: [metric: string, unit: string][];
  constraint?: ConstraintFlag[];
}

/** Without a metric's name, it is the objective's. */
function toUnit(text: string): [string, string] {
  const split = text.lastIndexOf("=");
  const unit = text.slice(split + 1).trim();
  if (unit === "")
    throw new InvalidArgumentError("It must be a unit, such as ms; or a metric and its unit, such as wait=min.");
  return [text.slice(0, Math.max(0, split)).trim(), unit];
}

export function unitFlag(): Option {
  return new RepeatableOption(
    "--unit <[metric=]unit>",
    "for the verdict, the table and the charts, such as ms or wait=min. With %, 0.2 is shown as 20%; repeatable",
    toUnit,
  );
}

export function labelsOf({
  unit = [],
  constraint = [],
  valueColumn = [],
}: LabelFlags): Pick<ReportDetails, "objective" | "units"> {
  const shares = constraint.filter(({ isPercent }) => isPercent).map(({ constraint: { metric } }) => [metric, "%"]);
  const [column, other] = [valueColumn].flat();
  const isName = column !== undefined && other === undefined && !/^\d+$|\*/.test(column);
  return { objective: isName ? column : undefined, units: Object.fromEntries([...unit, ...shares]) };
}

/** A percentage stands for a share, which is wrong for a metric that is already in percent. */
export function doubtsOfPercentages({ constraint = [] }: LabelFlags, estimates: Outcome["estimates"]): string[] {
  return constraint.flatMap(({ isPercent, constraint: { metric, atMost, atLeast } }) => {
    const limit = atMost ?? atLeast;
    const most = estimates.reduce((largest, { metrics }) => Math.max(largest, metrics?.[metric] ?? 0), 0);
    if (!isPercent || most <= (limit > 1 ? 10 * limit : 1.5)) return [];
    return `The limit on ${JSON.stringify(metric)} is a percentage, which was read as the share ${limit}, but its means reach ${Number(most.toPrecision(3))}. If the metric is already in percent, the choice is wrong: write the limit and its tolerance without the % sign.`;
  });
}

/** A unit for a metric that the result does not have would otherwise be lost in silence. */
export function unusedUnits(flags: LabelFlags, estimates: Outcome["estimates"]): string[] {
  const known = new Set([
    "",
    labelsOf(flags).objective,
    ...estimates.flatMap(({ metrics = {} }) => Object.keys(metrics)),
  ]);
  return (flags.unit ?? [])
    .filter(([metric]) => !known.has(metric))
    .map(
      ([metric, unit]) =>
        `--unit names ${JSON.stringify(metric)}, which is no metric here. For the objective, write --unit ${unit}.`,
    );
}
