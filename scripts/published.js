// Our value for every entry of the papers' tables. `npm run reproduce` prints them, and the tests check them.
import { readFileSync } from "node:fs";
import {
  bechhoferConstant,
  dudewiczDalalConstant,
  evaluate,
  monotoneMeans,
  rinottBoundConstant,
  robbinsSobelStarrLaw,
  sphereRadii,
} from "select-best";
import {
  approximateDudewiczDalalConstant,
  approximateRinottBoundConstant,
  approximateSampleSize,
} from "select-best/asymptotics";

/** @typedef {{ entry: string, paper: number, ours: number, tolerance: number, note?: string }} Comparison */

/** @type {Record<string, any[]>} */
const published = JSON.parse(readFileSync(new URL("../test/reference/published.json", import.meta.url), "utf8"));

/** @returns {Comparison[]} */
function robbinsSobelStarr() {
  return published.robbinsSobelStarr.flatMap(({ k, nStar, expectedSampleSize, pcsBound, printed }) => {
    const law = robbinsSobelStarrLaw({ k, nStar, confidence: 0.95 });
    const note = printed && `misprinted as ${printed}`;
    return [
      {
        entry: `E N, k = ${k}, n* = ${nStar}`,
        paper: expectedSampleSize,
        ours: law.expectedSampleSize,
        tolerance: 0.006,
        note,
      },
      { entry: `PCS bound, k = ${k}, n* = ${nStar}`, paper: pcsBound, ours: law.pcsBound, tolerance: 2e-5 },
    ];
  });
}

/** @returns {Comparison[]} */
function diekerKimRadii() {
  return published.diekerKimTableA1.flatMap(({ k, etaFromTwoSurvivors }) => {
    const radii = sphereRadii({ k, confidence: 0.9 });
    return etaFromTwoSurvivors.map((/** @type {number} */ paper, /** @type {number} */ i) => ({
      entry: `k = ${k}, s = ${i + 2}`,
      paper,
      ours: radii[i + 2],
      tolerance: 0.001 * paper,
    }));
  });
}

/** @returns {Comparison[]} */
function sampleSizeErrors() {
  return published.jacobovicZukTable1.map(({ k, top, confidence, relativeError }) => {
    // The table takes C = ½, and ln k for ln(k − top).
    const approximate = approximateSampleSize({ k: k + top, top, exponent: 0.5, delta: 1, variance: 1 });
    const ours = approximate / bechhoferConstant({ k, top, confidence }) ** 2 - 1;
    return { entry: `k = ${k}, top ${top}, p = ${confidence}`, paper: relativeError, ours, tolerance: 0.004 };
  });
}

/** @returns {Comparison[]} */
function constantErrors() {
  return published.jacobovicZukTable2.flatMap(({ dudewiczDalal, rinottBound, ...level }) => {
    const where = `k = ${level.k}, p = ${level.confidence}`;
    const first = approximateDudewiczDalalConstant(level) / dudewiczDalalConstant(level) - 1;
    const second = approximateRinottBoundConstant(level) / rinottBoundConstant(level) - 1;
    return [
      { entry: `Dudewicz–Dalal, ${where}`, paper: dudewiczDalal, ours: first, tolerance: 0.001 },
      { entry: `Rinott's bound, ${where}`, paper: rinottBound, ours: second, tolerance: 0.001 },
    ];
  });
}

/** @param {{ replications: number, runner?: import("select-best").Runner }} batch @returns {Promise<Comparison[]>} */
async function fanHongSizes(batch) {
  const comparisons = [];
  for (const { k, fanHong, knPlusPlusByGapOverDelta } of published.fanHongTable1) {
    /** @type {[string, number, import("select-best").ProcedureOptions][]} */
    const columns = [["fan-hong", fanHong, { procedure: "fan-hong", maxObservations: 1e9 }]];
    for (const [ratio, paper] of Object.entries(knPlusPlusByGapOverDelta)) {
      columns.push([`kn++, δ = 0.5/${ratio}`, paper, { procedure: "kn++", delta: 0.5 / Number(ratio) }]);
    }
    for (const [name, paper, options] of columns) {
      const means = monotoneMeans({ k, delta: 0.5 });
      const { meanObservations } = await evaluate({
        ...options,
        ...batch,
        means,
        variances: 10,
        n0: 10,
        confidence: 0.95,
        seed: k,
      });
      comparisons.push({ entry: `${name}, k = ${k}`, paper, ours: meanObservations, tolerance: 0.03 * paper });
    }
  }
  return comparisons;
}

export const TABLES = {
  "Robbins, Sobel and Starr: expected sample sizes and PCS bounds": robbinsSobelStarr,
  "Dieker and Kim, Table A.1: radii": diekerKimRadii,
  "Jacobovic and Zuk, Table 1: relative error of the approximate sample size": sampleSizeErrors,
  "Jacobovic and Zuk, Table 2: relative error of the approximate constants": constantErrors,
  "Fan and Hong, Table 1: total sample sizes": fanHongSizes,
};
