import * as Plot from "@observablehq/plot";
import { monotoneMeans, type Outcome, type Procedure, selectBest, slippageMeans } from "select-best";
import { element, numbersBehind } from "./dom.ts";
import { inPageWords, type Job } from "./panel.ts";

/** Earlier means are too wild to share a scale with the later ones. */
const FIRST_SHOWN = 8;
const REPLAY_MILLISECONDS = 3000;

interface Point {
  name: string;
  index: number;
  count: number;
  mean: number;
}

/** The paths as they stood when each had at most `upTo` observations. */
function chart(points: readonly Point[], { estimates, bestIndex }: Outcome, upTo: number, width: number): Node {
  const longest = Math.max(...estimates.map(({ count }) => count));
  const ends = estimates
    .map((estimate, index) => ({ ...estimate, index, name: String(index + 1) }))
    .filter(({ count }) => count <= upTo);
  const losers = ends.filter(({ index }) => index !== bestIndex);
  const winner = ends.filter(({ index }) => index === bestIndex);
  const shown = points.filter(({ count }) => count <= upTo);
  const xy = { x: "count", y: "mean" };
  return Plot.plot({
    width,
    height: Math.min(400, Math.max(300, width / 2)),
    marginTop: 30,
    marginRight: 36,
    marginBottom: 40,
    style: { fontSize: "12px" },
    ariaLabel: "Each alternative's running mean against its number of observations",
    x: {
      label: "Observations of each alternative",
      type: "log",
      domain: [FIRST_SHOWN, longest],
      ticks: 5,
      tickFormat: "~s",
    },
    y: {
      label: "Running mean",
      grid: true,
      nice: true,
      domain: [Math.min(...points.map(({ mean }) => mean)), Math.max(...points.map(({ mean }) => mean))],
    },
    color: { domain: estimates.map((_, index) => String(index + 1)) },
    marks: [
      Plot.line(
        shown.filter(({ index }) => index !== bestIndex),
        { ...xy, z: "name", stroke: "name", strokeOpacity: 0.75, strokeWidth: 1.25 },
      ),
      Plot.line(
        shown.filter(({ index }) => index === bestIndex),
        { ...xy, z: "name", stroke: "name", strokeWidth: 3 },
      ),
      Plot.dot(losers, {
        ...xy,
        stroke: "name",
        symbol: "times",
        r: 5,
        strokeWidth: 2.5,
        title: ({ name, count }) => `Alternative ${name}: eliminated after ${count}`,
      }),
      Plot.dot(winner, { ...xy, fill: "name", symbol: "star", r: 7 }),
      Plot.text(estimates.length <= 20 ? ends : winner, {
        ...xy,
        text: "name",
        dx: 12,
        textAnchor: "start",
        fill: "currentColor",
        stroke: "var(--card)",
      }),
    ],
  });
}

function details({ estimates, warnings }: Outcome): Node[] {
  const rows = estimates.map(({ count, mean, eliminatedAt }, i) => [
    String(i + 1),
    count,
    mean,
    eliminatedAt ?? "selected",
  ]);
  return [
    numbersBehind("The numbers", ["Alternative", "Observations", "Mean", "Eliminated at total"], rows),
    ...warnings.map((warning) => element("p", {}, inPageWords(warning))),
  ];
}

export async function watch({ form, signal, progress, show }: Job): Promise<string> {
  const k = Number(form.get("k"));
  const sigma = Number(form.get("sigma"));
  const sums = new Array<number>(k).fill(0);
  const points: Point[] = [];
  const outcome = await selectBest({
    alternatives: (form.get("means") === "slippage" ? slippageMeans : monotoneMeans)({ k, delta: 1 }),
    simulate: (trueMean, { index, replication, random }) => {
      const value = trueMean + sigma * random.normal();
      const count = replication + 1;
      sums[index] += value;
      // About 60 points for each doubling are enough for a smooth line.
      if (count >= FIRST_SHOWN && count % 2 ** Math.max(0, Math.floor(Math.log2(count)) - 5) === 0) {
        points.push({ name: String(index + 1), index, count, mean: sums[index] / count });
      }
      return value;
    },
    goal: "max",
    delta: 1,
    procedure: form.get("procedure") as Procedure,
    confidence: Number(form.get("confidence")),
    seed: Number(form.get("seed")),
    signal,
  });
  points.push(...outcome.estimates.map(({ count, mean }, index) => ({ name: String(index + 1), index, count, mean })));

  const longest = Math.max(...outcome.estimates.map(({ count }) => count));
  const start = performance.now();
  for (let share = matchMedia("(prefers-reduced-motion: reduce)").matches ? 1 : 0; share < 1; ) {
    const upTo = FIRST_SHOWN * (longest / FIRST_SHOWN) ** share;
    show((width) => [chart(points, outcome, upTo, width)]);
    progress(share);
    await new Promise(requestAnimationFrame);
    signal.throwIfAborted();
    share = (performance.now() - start) / REPLAY_MILLISECONDS;
  }
  show((width) => [chart(points, outcome, longest, width), ...details(outcome)]);
  const verdict = outcome.bestIndex === 0 ? "correctly" : "wrongly, this time";
  return `Selected alternative ${outcome.bestIndex + 1}, ${verdict}, after ${outcome.observations.toLocaleString("en")} observations. The confidence of ${outcome.confidence} is ${outcome.guarantee}.`;
}
