// @module-tag system
// The page as `select-best page` writes it, opened from disk with no network.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { executablePath, launch } from "../support/chromium.js";
import { cli, ROOT, scratch } from "../support/tools.js";
import { workbookOf } from "../support/workbook.js";

const WIDTH = 360;
/** 4% against 6% of 10,000 each is a gap of 6.5 standard errors. */
const COUNTS = "Variant\tVisitors\tConversions\nControl\t10,000\t400\nGreen\t10,000\t600";
/** "old" has more wins, but "new" wins more often. */
const AMBIGUOUS = "engine,wins,losses\nold,600,400\nnew,90,20\n";

describe.skipIf(!executablePath)("the page", () => {
  const { path, write } = scratch();
  let browser: Browser;
  let page: Page;
  let faults: unknown[];

  beforeAll(async () => {
    expect((await cli("page", path("page.html"))).code).toBe(0);
    browser = await launch();
    const permissions = ["clipboard-read", "clipboard-write"];
    page = await browser.newPage({ viewport: { width: WIDTH, height: 700 }, offline: true, permissions });
    page.setDefaultTimeout(90_000);
    page.on("pageerror", (error) => faults.push(error));
    page.on("dialog", (dialog) => faults.push(dialog.message()));
    page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || faults.push(request.url()));
  });
  beforeEach(async () => {
    faults = [];
    await page.goto(pathToFileURL(path("page.html")).href);
  });
  afterEach(async () => {
    expect(faults).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(WIDTH);
  });
  afterAll(() => browser?.close());

  const button = (name: string | RegExp): Locator => page.getByRole("button", { name });
  const focused = (): Promise<string | undefined> => page.evaluate(() => document.activeElement?.textContent);
  const choose = (...files: string[]): Promise<void> => page.setInputFiles("#files", files);
  const expectText = (locator: Locator, pattern: RegExp): Promise<void> =>
    expect.poll(() => locator.first().innerText(), { timeout: 30_000 }).toMatch(pattern);
  const expectQuestion = (pattern: RegExp): Promise<void> => expectText(page.locator(".question"), pattern);
  const report = (selector: string): Locator => page.frameLocator("#report").locator(selector);

  /** The winner heads the ranking, and the headline names it. */
  async function expectWinner(name: string): Promise<void> {
    await expectText(report("tbody tr"), new RegExp(`^\\s*${name}\\s`));
    await expectText(report("h1"), new RegExp(name));
    await page.waitForSelector("#answer[aria-busy=false]");
  }

  async function paste(text: string): Promise<void> {
    await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
    await page.keyboard.press("ControlOrMeta+V");
  }

  async function tabTo(label: RegExp): Promise<void> {
    for (let presses = 0; presses < 20; presses++) {
      await page.keyboard.press("Tab");
      if (label.test((await focused()) ?? "")) return;
    }
    throw new Error(`The Tab key does not reach ${label}.`);
  }

  test("a pasted table gives a verdict, which says that its goal is assumed", async () => {
    await paste(COUNTS);
    await expectWinner("Green");
    expect(await page.innerText("#direction")).toBe("This verdict assumes that higher is better.");
    expect(await page.inputValue("#baseline")).toBe("Control");
    await button(/lower is better/).click();
    await expectText(page.locator("#direction"), /^Lower is better/);
    await expectWinner("Control");
  });

  test("a table that is pasted into the box replaces the last one, and bare rows are added to it", async () => {
    await button("Try an example").click();
    await page.focus("#text");
    await paste(`${COUNTS}\n`);
    await expectWinner("Green");
    await paste("Red\t10,000\t300\nBlue\t10,000\t900");
    await expectWinner("Blue");
    expect((await page.inputValue("#text")).split("\n")).toHaveLength(5);
  });

  test("what was chosen for one table is kept for an edit, and forgotten for the next table", async () => {
    await page.fill("#text", "high,low\n10.1,1.1\n10.2,1.3\n10.3,1.2");
    await button(/lower is better/).click();
    await expectWinner("low");
    await page.fill("#text", "high,low\n10.1,21.1\n10.2,21.3\n10.3,21.2");
    await expectWinner("high");
    await page.fill("#text", COUNTS);
    await expectWinner("Green");
  });

  test("a benchmark's unit sets the assumed goal", async () => {
    await choose(join(ROOT, "test/cases/files/jmh-forks.json"));
    await expectText(page.locator("#direction"), /assumes that lower is better/);
  });

  test.each([
    ["wait_minutes", "quick"],
    ["Cost savings", "slow"],
    ["orders per cost", "slow"],
  ])("the header %s sets the assumed goal, and names the metric", async (header, winner) => {
    await paste(`name,${header}\nquick,1.1\nquick,1.3\nquick,1.2\nslow,5.2\nslow,5.1\nslow,5.4`);
    await expectWinner(winner);
    expect(await page.innerText("#direction")).toContain("assumes");
    expect(await report("figure").first().innerText()).toMatch(new RegExp(header, "i"));
  });

  test("a workbook's sheets are offered", async () => {
    const sheet = (name: string): (string | number)[][] => [
      ["x", name],
      [1.1, 5.2],
      [1.3, 5.1],
      [1.2, 5.4],
    ];
    await choose(write("runs.xlsx", workbookOf({ May: sheet("early"), June: sheet("late") })));
    await button(/June/).click();
    await expectWinner("late");
  });

  test("dropped files are named by their files, in any encoding", async () => {
    const files = { "before.txt": "time\n1\n1.1\n1.2", "Café.txt": "time\r\n9\r\n9.1\r\n9.2" };
    const encoded = Object.entries(files).map(([name, text]) => ({
      name,
      bytes: [...Buffer.from(`\uFEFF${text}`, "utf16le")],
    }));
    const dataTransfer = await page.evaluateHandle((all) => {
      const transfer = new DataTransfer();
      for (const { name, bytes } of all) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    }, encoded);
    await page.dispatchEvent("h1", "drop", { dataTransfer });
    await expectWinner("Café");
  });

  test("by keyboard alone: an ambiguous table shows its rows, is answered, saved and undone", async () => {
    await page.keyboard.press("Tab");
    await paste(AMBIGUOUS);
    await expectQuestion(/How should this be read/);
    await expectText(page.locator("#rows tbody"), /old\s+600\s+400/);
    expect(await page.innerText(".question")).not.toMatch(/`|Column/);
    expect(await page.isVisible("#verdict")).toBe(false);
    await tabTo(/"losses"/);
    await page.keyboard.press("Enter");
    await expectWinner("new");
    expect(await page.evaluate(() => document.activeElement?.id)).toBe("answer");

    await tabTo(/^Save the report$/);
    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
    const saved = readFileSync(await download.path(), "utf8");
    expect(saved).toBe(await page.getAttribute("#report", "srcdoc"));
    expect(saved).toContain("assumes that higher is better");

    await button("Undo").press("Enter");
    await expectQuestion(/How should this be read/);
  });

  test("a column's menu and the settings reach the verdict", async () => {
    await paste("team,speed,grace\na,9.1,1.2\na,9.3,1.1\na,9.2,1.4\nb,2.2,7.1\nb,2.1,7.4\nb,2.4,7.2");
    await page.getByLabel("What speed holds").selectOption("Results");
    await expectWinner("a");
    await page.getByText("other settings").click();
    await page.getByLabel(/^Confidence/).selectOption("99%");
    await expectText(report("body"), /99%/);
    await page.getByLabel("Good enough").fill("a little");
    await page.keyboard.press("Enter");
    await expectQuestion(/“Good enough if within” takes a plain number/);
  });

  test("a bad file takes the last verdict away, and says what is wrong", async () => {
    await paste(COUNTS);
    await expectWinner("Green");
    await choose(write("typo.csv", "a,b\n1.5,2.5\n1.6,2.x\n1.7,2.4\n1.2,2.2"));
    await expectQuestion(/Row 3.*"2\.x"/);
    expect(await page.isVisible("#verdict")).toBe(false);
    await choose(write("picture.png", Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0, 13, 73, 72])));
    await expectQuestion(/not a text file/);
  });

  test("names stay text", async () => {
    const name = "<img src=x onerror=alert(1)>";
    await paste(`${name};</iframe>\n10,1;1,1\n10,2;1,2\n10,3;1,3`);
    await expectWinner("<img src=x onerror=alert\\(1\\)>");
    await page.waitForSelector("#rows th", { state: "attached" });
    expect(await page.locator("#rows th").first().textContent()).toBe(name);
    expect((await page.locator("img").count()) + (await report("img").count())).toBe(0);
  });

  const largeTable = (rows: number): string =>
    `low,high\n${Array.from({ length: rows }, (_, n) => `${((n * n) % 1009) / 100},${((n * n) % 1013) / 100 + 1}`).join("\n")}`;

  test("a long paste stays out of the text box", async () => {
    await page.focus("#text");
    await paste(largeTable(20_000));
    await expectWinner("high");
    expect(await page.inputValue("#text")).toBe("");
  });

  test("the page answers its keys while it reads a large file", async () => {
    await choose(write("large.csv", largeTable(3_000_000)));
    await button("Cancel").press("Enter");
    await expectQuestion(/cancelled/);
    await button("Try an example").press("Enter");
    await expectWinner("Short form");
  });
});
