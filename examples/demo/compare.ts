import * as Plot from "@observablehq/plot";
import {
  decreasingVariances,
  type Evaluation,
  evaluate,
  increasingVariances,
  monotoneMeans,
  type Procedure,
  type Runner,
  slippageMeans,
} from "select-best";
import { element, numbersBehind } from "./dom.ts";
import type { Job } from "./panel.ts";

const CONFIDENCE = 0.9;
const VARIANCES: Record<string, (options: { k: number }) => number | number[]> = {
  equal: () => 100,
  increasing: increasingVariances,
  decreasing: decreasingVariances,
};

type Row = Evaluation & { procedure: Procedure; k: number };
/** A value, and the ends of its interval. */
type Measure = (row: Row) => [number, number, number];

const pcs: Measure = (row) => [row.pcs, ...row.pcsInterval];
const cost: Measure = ({ meanObservations, observationsStdError, k }) => [
  meanObservations / k,
  (meanObservations - 1.96 * observationsStdError) / k,
  (meanObservations + 1.96 * observationsStdError) / k,
];

function charts(rows: readonly Row[], procedures: Procedure[], sizes: readonly number[], width: number): Node {
  // Procedures sit side by side at each k, so that their bars do not hide each other.
  const x = ({ k, procedure }: Row): number =>
    Math.log2(k) + 0.07 * (procedures.indexOf(procedure) - (procedures.length - 1) / 2);
  const chart = (label: string, measure: Measure, reference: number): Node =>
    Plot.plot({
      width: width >= 656 ? (width - 16) / 2 : width,
      height: 300,
      marginTop: 30,
      marginLeft: 48,
      marginBottom: 40,
      style: { fontSize: "12px" },
      ariaLabel: `${label} against the number of alternatives`,
      x: {
        label: "Alternatives, k",
        domain: [0.7, sizes.length + 0.3],
        ticks: sizes.map(Math.log2),
        tickFormat: (power: number) => String(2 ** power),
      },
      y: { label, grid: true, nice: true },
      color: { domain: procedures },
      symbol: { domain: procedures, legend: true },
      marks: [
        Plot.ruleY([reference], { strokeDasharray: reference > 0 ? "4 4" : undefined }),
        Plot.ruleX(rows, {
          x,
          y1: (row) => measure(row)[1],
          y2: (row) => measure(row)[2],
          stroke: "procedure",
          strokeWidth: 1.5,
        }),
        Plot.line(rows, { x, y: (row) => measure(row)[0], z: "procedure", stroke: "procedure" }),
        Plot.dot(rows, { x, y: (row) => measure(row)[0], fill: "procedure", symbol: "procedure", r: 3.5 }),
      ],
    });
  return element(
    "div",
    { className: "charts" },
    chart("Probability of correct selection", pcs, CONFIDENCE),
    chart("Observations per alternative", cost, 0),
  );
}

export async function compare({ form, signal, progress, show }: Job, runner: Runner): Promise<string> {
  const procedures = form.getAll("procedure") as Procedure[];
  if (procedures.length === 0) throw new Error("Tick at least one procedure.");
  const sizes = Array.from({ length: Math.log2(Number(form.get("largest"))) }, (_, i) => 2 ** (i + 1));
  const replications = Number(form.get("replications"));
  // Work grows with k.
  const work = procedures.length * sizes.reduce((total, k) => total + k, 0);
  const rows: Row[] = [];
  let done = 0;
  for (const k of sizes) {
    for (const procedure of procedures) {
      const evaluation = await evaluate({
        ...{ procedure, delta: 1, confidence: CONFIDENCE, n0: 30, replications, seed: k, runner, signal },
        means: (form.get("means") === "slippage" ? slippageMeans : monotoneMeans)({ k, delta: 1 }),
        variances: VARIANCES[String(form.get("variances"))]({ k }),
        onProgress: ({ completed, total }) => progress((done + (k * completed) / total) / work),
      });
      done += k;
      rows.push({ ...evaluation, procedure, k });
    }
    const numbers = rows.map((row) => [row.procedure, row.k, row.pcs, Math.round(cost(row)[0])]);
    show((width) => [
      charts(rows, procedures, sizes, width),
      numbersBehind("The numbers", ["Procedure", "k", "Correct", "Observations each"], numbers),
    ]);
  }
  const observations = rows.reduce((total, row) => total + row.meanObservations * replications, 0);
  return `${(rows.length * replications).toLocaleString("en")} selections, ${observations.toLocaleString("en", { notation: "compact", compactDisplay: "long" })} observations. The dashed line is the confidence asked for.`;
}
