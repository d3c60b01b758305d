// Distribution functions by textbook series, independent of the engine's methods.

/** Φ(z), to about 1e-15 absolute. */
export function normalCdf(z) {
  if (Math.abs(z) > 9) return z > 0 ? 1 : 0;
  let total = z;
  for (let term = z, n = 3; Math.abs(term) > 1e-17 * Math.abs(total); n += 2) {
    term *= (z * z) / n;
    total += term;
  }
  return 0.5 + (total * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
}

/** Student's distribution function for a whole ν (Abramowitz and Stegun, 26.7.3 and 26.7.4). */
export function studentCdf(t, nu) {
  const angle = Math.atan(t / Math.sqrt(nu));
  const odd = nu % 2;
  let total = 0;
  for (let j = odd, term = odd ? Math.cos(angle) : 1; j <= nu - 2; j += 2) {
    total += term;
    term *= (Math.cos(angle) ** 2 * (j + 1)) / (j + 2);
  }
  return 0.5 + (odd ? (angle + Math.sin(angle) * total) / Math.PI : (Math.sin(angle) * total) / 2);
}

/** The x in [low, high] at which an increasing function reaches `target`. */
export function invert(increasing, target, low, high) {
  let [a, b] = [low, high];
  for (let i = 0; i < 80; i++) {
    if (increasing((a + b) / 2) < target) a = (a + b) / 2;
    else b = (a + b) / 2;
  }
  return a;
}

export const studentQuantile = (p, nu) => invert((t) => studentCdf(t, nu), p, -1e7, 1e7);
export const normalQuantile = (p) => invert(normalCdf, p, -9, 9);
