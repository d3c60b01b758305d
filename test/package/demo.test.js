// @module-tag system
// The example page, as `npm run demo` serves it.

import { join } from "node:path";
import { selectBest, slippageMeans } from "select-best";
import { createServer } from "vite";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { executablePath, launch } from "../support/chromium.js";
import { ROOT } from "../support/tools.js";
import { workbookOf } from "../support/workbook.js";

describe.skipIf(!executablePath)("the example page", () => {
  let vite;
  let browser;
  let page;
  const faults = [];

  beforeAll(async () => {
    vite = await createServer({
      root: join(ROOT, "examples/demo"),
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    await vite.listen();
    browser = await launch();
    page = await browser.newPage({ viewport: { width: 360, height: 700 } });
    page.setDefaultTimeout(90_000);
    page.on("pageerror", (error) => faults.push(error));
    await page.goto(vite.resolvedUrls.local[0]);
  });
  afterEach(async () => {
    expect(faults).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
  });
  afterAll(async () => {
    await browser?.close();
    await vite?.close();
  });

  const submit = (id) => page.locator(`#${id} button[type=submit]`).press("Enter");
  const verdict = (id) => page.locator(`#${id} .status p:is(.done, .error)`).textContent();

  test("shows a selection's paths and eliminations, as Node finds them", async () => {
    const simulate = (mean, { random }) => mean + 5 * random.normal();
    const { observations } = await selectBest({
      alternatives: slippageMeans({ k: 10, delta: 1 }),
      simulate,
      procedure: "betting",
      goal: "max",
      delta: 1,
      seed: 1,
    });
    expect(await verdict("watch")).toContain(`after ${observations.toLocaleString("en")} observations`);
    expect(await page.locator('#watch [aria-label="line"] path').count()).toBe(10);
    expect(await page.locator('#watch [aria-label="dot"] title').count()).toBe(9);
  });

  test("compares procedures with error bars", async () => {
    await page.selectOption("#compare [name=largest]", "16");
    await page.fill("#compare [name=replications]", "200");
    await submit("compare");
    expect(await verdict("compare")).toMatch(/^2,400 selections/);
    // Two charts, each with twelve bars and a reference line.
    expect(await page.locator('#compare [aria-label="rule"] line').count()).toBe(26);
  });

  test("long work shows progress, and is cancelled from the keyboard", async () => {
    await page.fill("#compare [name=replications]", "1000000");
    await submit("compare");
    await page.waitForFunction(() => document.querySelector("#compare progress").value > 0);
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    expect(await verdict("compare")).toBe("Cancelled.");
    expect(await page.evaluate(() => document.activeElement.textContent)).toBe("Compare");
  });

  test("recommends only betting from its short pilot, which could hide a skew", async () => {
    await submit("recommend");
    expect(await verdict("recommend")).toMatch(/^Use betting/);
    expect(await page.locator("#recommend tbody tr").count()).toBe(1);
  });

  test("screens pasted text, whose names stay text", async () => {
    const name = "<img src=x onerror=alert(1)>";
    await page.fill("#screen textarea", `${name};b\n10,1;1,1\n10,2;1,2\n10,3;1,3`);
    await submit("screen");
    expect(await verdict("screen")).toContain(`${name} is the best, with 95% confidence.`);
    expect(await page.locator("img").count()).toBe(0);
    await page.fill("#screen textarea", "a;b\n1.234;2.345");
    await submit("screen");
    expect(await verdict("screen")).toMatch(/ambiguous.*“Decimal”/s);
  });

  test("a result follows its goal, and is marked once other settings change", async () => {
    await page.fill("#screen textarea", "high,low\n10.1,1.1\n10.2,1.3\n10.3,1.2");
    await page.selectOption("#screen [name=goal]", "min");
    expect(await verdict("screen")).toContain("low is the best");
    await page.fill("#screen [name=confidence]", "0.9");
    expect(await page.locator("#screen.stale").count()).toBe(1);
    await page.selectOption("#screen [name=goal]", "max");
    expect(await verdict("screen")).toContain("high is the best");
    expect(await page.locator("#screen.stale").count()).toBe(0);
  });

  test("ranks a workbook", async () => {
    const buffer = Buffer.from(
      workbookOf({
        Runs: [
          ["x", "y"],
          [1.1, 5.2],
          [1.3, 5.1],
          [1.2, 5.4],
        ],
      }),
    );
    await page.setInputFiles("#screen [name=file]", { name: "runs.xlsx", mimeType: "application/zip", buffer });
    expect(await verdict("screen")).toContain("y is the best");
  });

  test("screens a dropped UTF-16 file", async () => {
    const bytes = [...Buffer.from("\uFEFFCafé\tb\r\n9\t1\r\n9.1\t1.1\r\n9.2\t1.2", "utf16le")];
    const dataTransfer = await page.evaluateHandle((contents) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(contents)], "runs.txt"));
      return transfer;
    }, bytes);
    await page.dispatchEvent("#screen textarea", "drop", { dataTransfer });
    expect(await verdict("screen")).toContain("Café is the best");
  });
});
