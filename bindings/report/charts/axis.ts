// The scale of a chart. Positions are percentages, so a chart fits any width without a script.
import { html, type Markup } from "../markup.js";
import { isShare, type Measure, scaleOf } from "../measure.js";

export interface Axis {
  /** From 0 to 100. A value off the scale is put at its end. */
  at(value: number): number;
  ticks: { value: number; at: number; label: string }[];
  isLog: boolean;
}

export interface AxisOptions {
  measure?: Measure;
  /** Its values are differences. */
  isGap?: boolean;
  /** It becomes logarithmic if most of its values would otherwise be crowded at the low end. */
  mayBeLog?: boolean;
  /** The most ticks. */
  room?: number;
}

/** At 1, 2 or 5 times a power of ten. */
function evenMarks(low: number, high: number, room: number): number[] {
  const power = 10 ** Math.floor(Math.log10((high - low) / room));
  const step = power * ([1, 2, 5].find((times) => room * times * power >= high - low) ?? 10);
  return Array.from({ length: room + 1 }, (_, n) => (Math.ceil(low / step) + n) * step).filter((x) => x <= high);
}

function logMarks(low: number, high: number, room: number): number[] {
  const powers = Array.from({ length: Math.ceil(high) - Math.floor(low) + 1 }, (_, n) => Math.floor(low) + n);
  const marksAt = (times: number[]): number[] =>
    powers.flatMap((power) => times.map((x) => x * 10 ** power)).filter((x) => x >= 10 ** low && x <= 10 ** high);
  const marks =
    [
      [1, 2, 5],
      [1, 3],
    ]
      .map(marksAt)
      .find(({ length }) => length <= room + 1) ?? marksAt([1]);
  return marks.filter((_, n) => n % Math.ceil(marks.length / (room + 1)) === 0);
}

function labelOf(x: number): string {
  const value = Number(x.toPrecision(12));
  const [size, letter] = Math.abs(value) < 1e9 ? [1e6, "M"] : [1e9, "B"];
  if (Math.abs(value) >= 1e6 && Math.abs(value) < 1e12) return `${Number((value / size).toPrecision(12))}${letter}`;
  const exponential = value.toExponential().replace("e+", "e");
  return String(value).length > 6 && exponential.length < String(value).length ? exponential : String(value);
}

export function axisOf(values: readonly number[], options: AxisOptions = {}): Axis {
  const { measure = {}, isGap = false, mayBeLog = false, room = 6 } = options;
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  const [least = 0, middle = 0, most = 0] = [sorted[0], sorted[sorted.length >> 1], sorted.at(-1)];
  const isLog = mayBeLog && least > 0 && most > 20 * least && middle < most / 4;
  const place = (value: number): number => (isLog ? Math.log10(Math.max(0, value)) : value);
  const margin = 0.06 * (place(most) - place(least)) || 0.1 * Math.abs(most) || 1;
  const [low, high] = [place(least) - margin, place(most) + margin];
  const at = (value: number): number =>
    Number(Math.min(100, Math.max(0, (100 * (place(value) - low)) / (high - low))).toFixed(2));
  const [scale, suffix] = scaleOf(measure, Math.max(-least, most));
  const ticks = (isLog ? logMarks : evenMarks)(low, high, room).map((value) => ({
    ...{ value, at: at(value) },
    label: labelOf(value * scale) + (isGap && isShare(measure) ? "" : suffix),
  }));
  return { at, ticks, isLog };
}

export function tickLabels({ ticks }: Axis): Markup {
  return html`<svg height="20" aria-hidden="true">${ticks.map(({ at, label }) => html`<text x="${at}%" y="15" text-anchor="middle">${label}</text>`)}</svg>`;
}
