// The model of examples/python/call_centre.py with 4 to 7 agents, worked out once for many days.
import { generator } from "./streams.js";

export const DAYS = 10_000;
const CALLS = 500;

/** @param {number} agents @param {number} day */
function meanWait(agents, day) {
  const random = generator(day);
  const freeAt = new Float64Array(agents);
  let [now, waited] = [0, 0];
  for (let call = 0; call < CALLS; call++) {
    now -= Math.log(random()) / 0.7;
    let next = 0;
    for (let agent = 1; agent < agents; agent++) if (freeAt[agent] < freeAt[next]) next = agent;
    const start = Math.max(now, freeAt[next]);
    waited += start - now;
    freeAt[next] = start - 5 * Math.log(random());
  }
  return waited / CALLS;
}

/** @type {Float64Array[] | undefined} */
let costs;

/** By team and day: the wages and the mean wait. The wage is such that five agents, team 1, lead four by 0.5. */
export function callCentreCosts() {
  if (costs) return costs;
  const waits = [4, 5, 6, 7].map((agents) => Float64Array.from({ length: DAYS }, (_, day) => meanWait(agents, day)));
  const wage = waits[0].reduce((total, wait, day) => total + wait - waits[1][day], 0) / DAYS - 0.5;
  costs = waits.map((days, team) => days.map((wait) => wage * team + wait));
  return costs;
}
