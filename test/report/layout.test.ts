// @module-tag system
// The HTML report in a browser: on a phone, and on paper.
import { runSelection } from "select-best/node";
import { report } from "select-best/report";
import { expect, test } from "vitest";
import { executablePath, launch } from "../support/chromium.js";

test.skipIf(!executablePath)(
  "a grid of 48 with two limits fits a phone in four screens, and prints on two pages",
  async () => {
    const outcome = await runSelection<Record<string, number>>({
      grid: ["doctors=3..6", "nurses=1..4", "slot=4.5,5,6"],
      simulate: ({ doctors, nurses, slot }, { random }) => {
        const wait = 2000 / (doctors * slot * (nurses + 4)) + random.normal();
        return { cost: 900 * doctors + 320 * nurses + 30 * slot + 20 * random.normal(), wait, late: wait / 60 };
      },
      constraints: [
        { metric: "wait", atMost: 10, tolerance: 1 },
        { metric: "late", atMost: 0.2, tolerance: 0.02 },
      ],
      ...{ objective: "cost", goal: "min", delta: 25, seed: 1 },
    });
    const browser = await launch();
    try {
      const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
      await page.setContent(report(outcome, { format: "html", units: { cost: "$", late: "%" } }));
      const [width, height] = await page.evaluate<number[]>(
        "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]",
      );
      expect(width).toBe(360);
      expect(height).toBeLessThan(4 * 740);
      const pdf = await page.pdf({ format: "A4" });
      expect(pdf.toString("latin1").match(/\/Type \/Page\b/g)).toHaveLength(2);
    } finally {
      await browser.close();
    }
  },
  60_000,
);
