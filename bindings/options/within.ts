// Checks the options of 'duel': `within`, `baseline`, `gate` and the size of `items`.
import { alternativeIndex, expected, type Fields, invalid, LARGEST_VALUE, wholeNumber } from "../validate.js";
import { gateFrom } from "./gate.js";
import type { Constraint, Within } from "./types.js";

const PERCENTAGE = /^\s*(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*%\s*$/i;

/** One of the two is 0. */
export function partsOfWithin(within: Within): { margin: number; share: number } {
  if (typeof within === "number") return { margin: within, share: 0 };
  return { margin: 0, share: Number((Number.parseFloat(within) / 100).toPrecision(15)) };
}

export function withinFrom(value: unknown): Within {
  if (value === 0 || (typeof value === "number" && value >= 1 / LARGEST_VALUE && value <= LARGEST_VALUE))
    return value + 0;
  const percent = typeof value === "string" && PERCENTAGE.test(value) ? Number.parseFloat(value) : NaN;
  if (percent >= 1e-12 && percent < 100) return `${percent}%`;
  if (percent === 0) return 0;
  throw expected(
    "within",
    `how far from the best is good enough: a number from 0 up, or a percentage below 100, such as "2%"`,
    value,
  );
}

/** `within`, for a caller that is to say what a run will cost. */
export function withinToCost(value: unknown, delta: unknown): Within {
  if (delta !== undefined) throw invalid("Give `within` or `delta`, not both.");
  const within = withinFrom(value);
  if (within !== 0) return within;
  throw invalid("With `within` 0 a run takes its whole budget. Give a margin above 0 to learn its cost.");
}

/** The part of a `Spec` that these options join, or depend on. */
interface DuelSpec {
  k: number;
  top?: number;
  paired?: boolean;
  range?: [number, number];
  constraints?: Constraint[];
  within?: Within;
  baseline?: number;
  gate?: number;
  items?: number;
}

function cannotJoin(first: string, second: string, reason: string): Error {
  return invalid(`\`${first}\` cannot be honoured together with \`${second}\`: ${reason}.`);
}

function checkGateAlone({ top = 1, constraints, paired }: DuelSpec): void {
  if (top > 1) throw cannotJoin("gate", "top", "a gate judges one alternative");
  if (constraints) throw cannotJoin("gate", "constraints", "give each metric a gate of its own");
  if (!paired) throw cannotJoin("gate", "paired: false", "only the paired rule has a gate");
}

/** Call it once `range`, `constraints` and `top` are in place. */
export function addWithin(spec: DuelSpec, { within, baseline, items, gate }: Fields): void {
  const { k, range, constraints, top = 1 } = spec;
  if (gate !== undefined) {
    spec.gate = gateFrom({ gate, within, items, baseline }, k);
    checkGateAlone(spec);
  }
  spec.within = withinFrom(within === undefined && items !== undefined ? 0 : within);
  if (items !== undefined) spec.items = wholeNumber("items", items, 1);
  if (typeof spec.within === "string" && range && range[0] < 0)
    throw cannotJoin(
      "within",
      "range",
      `a percentage needs outputs that are never negative, and the range starts at ${range[0]}`,
    );
  if (range && typeof spec.within === "number" && spec.within >= range[1] - range[0])
    throw cannotJoin(
      "within",
      "range",
      `a margin of ${spec.within} spans the whole range, so anything would do. For a percentage, add %`,
    );
  if (!spec.paired && items !== undefined)
    throw cannotJoin("paired: false", "items", "it needs independent alternatives, and these meet the same items");
  if (!spec.paired && constraints) throw cannotJoin("paired: false", "constraints", "only the paired rule takes them");
  if (constraints && top > 1)
    throw cannotJoin("top", "constraints", "only the one best that meets the limits can be named");
  if (baseline === undefined) return;
  spec.baseline = alternativeIndex("baseline", baseline, k);
  if (top > 1) throw cannotJoin("baseline", "top", "a baseline is kept or replaced by one alternative");
  if (constraints)
    throw cannotJoin(
      "baseline",
      "constraints",
      "first find the best that meets the limits, and then test it against the baseline",
    );
}
