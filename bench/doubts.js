// How often a wrong choice is called proven when the outputs are outside the proof, and a sound run is doubted.
import { selectBest } from "select-best";
import { callCentreCosts, DAYS } from "./call-centre.js";
import { printRow, startTable } from "./markdown.js";
import { generator } from "./streams.js";

/**
 * Smaller is better, and alternative 1 leads by delta. `outputs` is called once for each run.
 *
 * @typedef {import("./streams.js").Random} Random
 * @typedef {{ k: number, delta: number, outputs: (random: Random) => (index: number, replication: number) => number }} Problem
 */

/** @param {number} k @param {number} correlation @param {number} deviation @returns {Problem} */
function normal(k, correlation, deviation = 5) {
  const fresh = Math.sqrt(1 - correlation ** 2);
  return {
    ...{ k, delta: 1 },
    outputs: (random) => {
      const noise = Array.from({ length: k }, random.normal);
      return (i) => {
        noise[i] = correlation * noise[i] + fresh * random.normal();
        return deviation * noise[i] - Number(i === 1);
      };
    },
  };
}

/** Alternative 0 loses less on the first 80 of 200 items, and more on the whole set. @param {number} noise @returns {Problem} */
function itemsInOrder(noise) {
  return {
    ...{ k: 2, delta: 0.2 },
    outputs: (random) => (i, replication) => (i ? 0 : ((replication % 200) - 79.5) / 100) + noise * random.normal(),
  };
}

/** @type {Record<string, Problem>} */
export const OUTSIDE = {
  "a call centre, on common days": {
    ...{ k: 4, delta: 0.5 },
    outputs: (random) => {
      const [costs, first] = [callCentreCosts(), Math.floor(DAYS * random())];
      return (i, replication) => costs[i][(first + replication) % DAYS];
    },
  },
  "a constant against four lognormal costs": {
    ...{ k: 5, delta: 0.2 },
    outputs: (random) => (i) => (i === 1 ? 1 : 1.2 * Math.exp(random.normal() - 0.5)),
  },
  "an autocorrelation of 0.5, k = 5": normal(5, 0.5),
  "an autocorrelation of 0.5, k = 40": normal(40, 0.5, 3),
  "items in order, from easy to hard": itemsInOrder(0.02),
};

/** These runs often end before the fault shows. */
const TOO_SHORT = {
  "an autocorrelation of 0.5, k = 2": normal(2, 0.5),
  "items in order, with twice the noise": itemsInOrder(0.04),
};

/** @type {Record<string, Problem>} */
export const INSIDE = {
  "normal, k = 2": normal(2, 0),
  "normal, k = 5": normal(5, 0, 3),
  "normal, k = 20": normal(20, 0, 2),
  "normal, with a drift that all share": {
    ...{ k: 3, delta: 1 },
    outputs: (random) => (i, replication) =>
      replication + 9 * Math.sin(replication / 9) + 3 * random.normal() - Number(i === 1),
  },
};

/** Shares of the runs. @param {Problem} problem @param {number} runs @param {"betting" | "kn"} procedure */
export async function verdicts({ k, delta, outputs }, runs, procedure = "betting") {
  const shares = { wrong: 0, doubted: 0, wrongAndProven: 0 };
  for (let seed = 0; seed < runs; seed++) {
    const observe = outputs(generator(seed));
    const { bestIndex, guarantee } = await selectBest({
      ...{ alternatives: new Array(k).fill(0), procedure, goal: "min", delta, seed },
      simulate: (_, { index, replication }) => observe(index, replication),
    });
    shares.wrong += Number(bestIndex !== 1) / runs;
    shares.doubted += Number(guarantee !== "proven") / runs;
    shares.wrongAndProven += Number(bestIndex !== 1 && guarantee === "proven") / runs;
  }
  return shares;
}

export async function doubts() {
  startTable("Betting at 0.95, in % of 10,000 runs", ["outputs", "wrong", "doubted", "wrong and proven"]);
  const problems = { ...OUTSIDE, ...TOO_SHORT, ...INSIDE };
  for (const [name, problem] of Object.entries(problems)) {
    const shares = await verdicts(problem, 10_000);
    printRow([name, ...Object.values(shares).map((share) => (100 * share).toFixed(1))]);
  }
}
