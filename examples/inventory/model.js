// A continuous-review (s, S) inventory, as a discrete-event simulation. Customers arrive at random and
// want a random quantity; what cannot be met waits as a backlog. When the stock on hand and on order
// falls below s, an order tops it up to S, and arrives after a random lead time.

const DAYS = 365;
const CUSTOMERS_PER_DAY = 3;
/** The chance that a customer wants 1, 2, 3 or 4 items. */
const QUANTITY_CHANCES = [0.4, 0.3, 0.2, 0.1];
const LEAD_TIME_DAYS = { shortest: 2, longest: 6 };
const COST = { perOrder: 60, holdingPerItemDay: 0.25, backlogPerItemDay: 4 };

/** @param {() => number} random @returns {number} */
function quantityWanted(random) {
  let u = random();
  for (const [i, chance] of QUANTITY_CHANCES.entries()) {
    if (u < chance) return i + 1;
    u -= chance;
  }
  return QUANTITY_CHANCES.length;
}

/**
 * The mean daily cost of one year under a policy.
 *
 * @param {{ s: number, S: number }} policy
 * @param {{ random: () => number }} replication
 * @returns {number}
 */
export default function simulateYear({ s, S }, { random }) {
  /** @type {{ time: number, quantity: number }[]} Orders under way, soonest first. They can overtake each other. */
  const deliveries = [];
  let now = 0;
  let nextCustomer = -Math.log(1 - random()) / CUSTOMERS_PER_DAY;
  let stock = S;
  let position = S;
  let cost = 0;

  while (now < DAYS) {
    const time = Math.min(nextCustomer, deliveries[0]?.time ?? Infinity, DAYS);
    cost += (time - now) * (stock > 0 ? stock * COST.holdingPerItemDay : -stock * COST.backlogPerItemDay);
    now = time;
    if (time === deliveries[0]?.time) {
      stock += deliveries[0].quantity;
      deliveries.shift();
    } else if (time === nextCustomer) {
      // Every customer takes three draws, so that policies stay in step under common random numbers.
      const quantity = quantityWanted(random);
      const leadTime = LEAD_TIME_DAYS.shortest + (LEAD_TIME_DAYS.longest - LEAD_TIME_DAYS.shortest) * random();
      nextCustomer -= Math.log(1 - random()) / CUSTOMERS_PER_DAY;
      stock -= quantity;
      position -= quantity;
      if (position < s) {
        deliveries.push({ time: now + leadTime, quantity: S - position });
        deliveries.sort((a, b) => a.time - b.time);
        position = S;
        cost += COST.perOrder;
      }
    }
  }
  return cost / DAYS;
}
