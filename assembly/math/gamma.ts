// The gamma function's logarithm and derivative: Stirling's series, after shifting up to 16.
// Absolute error is below 1e-14 for small arguments.
import { LOG_SQRT_TWO_PI } from "./normal";

const STIRLING_FROM: f64 = 16;

function stirlingCorrection(x: f64): f64 {
  const y = 1 / (x * x);
  return (1.0 / 12 - y * (1.0 / 360 - y * (1.0 / 1260 - y * (1.0 / 1680 - y / 1188)))) / x;
}

export function logGamma(x: f64): f64 {
  let product: f64 = 1;
  let y = x;
  for (; y < STIRLING_FROM; y += 1) product *= y;
  return (y - 0.5) * Math.log(y) - y + LOG_SQRT_TWO_PI + stirlingCorrection(y) - Math.log(product);
}

export function logBeta(a: f64, b: f64): f64 {
  return logGamma(a) + logGamma(b) - logGamma(a + b);
}

/** ln Γ(x) less Stirling's formula, without the cancellation of two large logarithms. */
export function stirlingError(x: f64): f64 {
  return x < STIRLING_FROM ? logGamma(x) - (x - 0.5) * Math.log(x) + x - LOG_SQRT_TWO_PI : stirlingCorrection(x);
}

/** ln Γ(x + ½) − ln Γ(x), without the cancellation of two large logarithms. */
export function logGammaHalfRatio(x: f64): f64 {
  if (x < STIRLING_FROM) return logGamma(x + 0.5) - logGamma(x);
  return x * Math.log1p(0.5 / x) - 0.5 + 0.5 * Math.log(x) + stirlingCorrection(x + 0.5) - stirlingCorrection(x);
}

export function digamma(x: f64): f64 {
  let shifted: f64 = 0;
  let y = x;
  for (; y < STIRLING_FROM; y += 1) shifted += 1 / y;
  const z = 1 / (y * y);
  const series = z * (1.0 / 12 - z * (1.0 / 120 - z * (1.0 / 252 - z * (1.0 / 240 - z / 132))));
  return Math.log(y) - 0.5 / y - series - shifted;
}
