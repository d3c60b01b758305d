import { describe, expect, test } from "vitest";
import { generator, range, readReference } from "../support/data.js";
import { probes } from "../support/probes.js";

const extremes = readReference("extremes.json");
const newProbe = probes();

describe("special functions keep to their stated errors", () => {
  const FUNCTIONS = ["exp", "expm1", "log", "log1p", "quickExp", "roughExp2", "normalTail", "normalLogCdf"];
  const ratios = (name, rows) => {
    const probe = newProbe();
    return rows.map(([x, value], i) => probe.vectorFunction(FUNCTIONS.indexOf(name), x, i % 2) / value);
  };
  const worst = (values) => Math.max(...values.map((ratio) => Math.abs(ratio - 1)));
  const random = generator(1);
  const spread = (largest) => range(5000).map((i) => (i % 2 ? 1 : -1) * largest * 10 ** (-12 * random() ** 3));
  const against = (f, points) => points.map((x) => [x, f(x)]);

  test("exp, expm1, log and log1p", () => {
    expect(worst(ratios("exp", against(Math.exp, spread(660))))).toBeLessThan(1e-15);
    expect(worst(ratios("expm1", against(Math.expm1, spread(660))))).toBeLessThan(1e-15);
    expect(worst(ratios("log", against(Math.log, spread(660).map(Math.exp))))).toBeLessThan(1e-15);
    expect(worst(ratios("log1p", against(Math.log1p, spread(0.999))))).toBeLessThan(1e-15);
  });

  test("the quick and the rough exponential", () => {
    expect(worst(ratios("quickExp", against(Math.exp, spread(600))))).toBeLessThan(3e-13);
    const rough = ratios(
      "roughExp2",
      against((y) => 2 ** y, spread(25)),
    );
    expect(Math.min(...rough)).toBeGreaterThan(1 - 1e-9);
    expect(Math.max(...rough)).toBeLessThan(1.0615);
  });

  test("normal, Student, gamma and chi-squared", () => {
    const probe = newProbe();
    expect(worst(ratios("normalTail", extremes.normalTail))).toBeLessThan(1e-13);
    expect(worst(ratios("normalLogCdf", extremes.normalLogCdf))).toBeLessThan(1e-13);
    for (const [t, nu, value] of extremes.studentTail) {
      expect(Math.abs(probe.studentTail(t, nu) / value - 1), `t = ${t}, ν = ${nu}`).toBeLessThan(
        1e-15 * Math.min(4000, Math.max(100, nu)),
      );
    }
    for (const name of ["logGamma", "digamma"]) {
      for (const [x, value] of extremes[name]) expect(Math.abs(probe[name](x) - value)).toBeLessThan(1e-14);
    }
    for (const [nu, p, value] of extremes.varianceRatioQuantile)
      expect(probe.varianceRatioQuantile(nu, p)).toBeCloseTo(value, 9);
  });
});
