// The simulated systems that the lists of `evaluate` describe.
import { decreasingVariances, type Goal, increasingVariances, monotoneMeans, slippageMeans } from "../../index.js";
import { parseNumber } from "../../tables/index.js";
import { badUsage } from "../errors.js";

export interface CaseFlags {
  k?: number[];
  means: string[];
  variances?: string[];
  noise?: "normal" | "binary";
  delta?: number;
  top?: number;
  goal?: Goal;
}

interface Configuration {
  label: { k: number; means: string; variances: string | number };
  means: number[];
  variances?: number | number[];
}

const MEANS = { slippage: slippageMeans, monotone: monotoneMeans };
const VARIANCES = { increasing: increasingVariances, decreasing: decreasingVariances };

const isNumber = (text: string): boolean => !Number.isNaN(parseNumber(text));

function named<T>(option: string, name: string, choices: Readonly<Record<string, T>>): T {
  if (Object.hasOwn(choices, name)) return choices[name];
  const names = Object.keys(choices).map((choice) => `'${choice}'`);
  throw badUsage(`\`${option}\` must be one of ${names.join(", ")}; got ${JSON.stringify(name)}.`);
}

function meansOf({ means, k, delta, top, goal }: CaseFlags): [string, number[]][] {
  if (means.every(isNumber)) {
    if (k?.some((size) => size !== means.length))
      throw badUsage(`\`k\` must be ${means.length}, the number of \`means\`.`);
    return [[means.join(" "), means.map(Number)]];
  }
  const shapes = means.map((name) => [name, named("means", name, MEANS)] as const);
  if (!k) throw badUsage("`k` is required: the numbers of alternatives.");
  if (delta === undefined)
    throw badUsage("`delta` is required: the gap between means. A `within` that is a number also sets it.");
  const sign = goal === "min" ? -1 : 1;
  return k.flatMap((size) =>
    shapes.map(([name, shape]): [string, number[]] => {
      const values = shape({ k: size, delta, ...(name === "slippage" && top && { top }) });
      return [name, values.map((mean) => sign * mean)];
    }),
  );
}

export function configurationsOf(flags: CaseFlags): Configuration[] {
  const { variances: entries } = flags;
  if (flags.noise === "binary" && !flags.means.every(isNumber))
    throw badUsage("With `noise` binary, `means` must be the success rates.");
  return meansOf(flags).flatMap(([name, means]): Configuration[] => {
    const k = means.length;
    if (!entries) return [{ label: { k, means: name, variances: "binary" }, means }];
    const isOneEach = flags.means.every(isNumber) && entries.length === k && entries.every(isNumber);
    if (isOneEach)
      return [
        {
          label: { k, means: name, variances: entries.join(" ") },
          means,
          variances: entries.map(Number),
        },
      ];
    return entries.map((entry): Configuration => {
      const variances = isNumber(entry) ? Number(entry) : named("variances", entry, VARIANCES)({ k });
      return {
        label: { k, means: name, variances: typeof variances === "number" ? variances : entry },
        means,
        variances,
      };
    });
  });
}
