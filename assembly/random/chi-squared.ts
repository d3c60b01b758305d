import { NormalStream } from "./normal-stream";

/**
 * A χ² variate with a whole number of degrees of freedom: summed squares for a few, and otherwise
 * the method of Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables".
 */
export function chiSquared(stream: NormalStream, degrees: f64): f64 {
  if (degrees <= 6) {
    const z = stream.take(<i32>degrees);
    let sum: f64 = 0;
    for (let i = 0; i < <i32>degrees; i++) sum += z[i] * z[i];
    return sum;
  }
  const d = degrees / 2 - 1.0 / 3;
  const c = 1 / sqrt(9 * d);
  while (true) {
    const z = stream.take(1)[0];
    const root = 1 + c * z;
    if (root <= 0) continue;
    const v = root * root * root;
    const u = stream.uniform();
    // Beyond 1e12 the exact test is lost in rounding, and accepts all but 1e-12 of proposals.
    if (u < 1 - 0.0331 * z * z * z * z || d > 1e12) return 2 * d * v;
    if (Math.log(u) < 0.5 * z * z + d * (1 - v + Math.log(v))) return 2 * d * v;
  }
}
