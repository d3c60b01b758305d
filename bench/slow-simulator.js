/** Keeps a core busy for a millisecond. @param {number} mean @param {import("select-best").Replication} replication */
export default function simulate(mean, { random }) {
  const end = performance.now() + 1;
  while (performance.now() < end);
  return mean + 4 * random.normal();
}
