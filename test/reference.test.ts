// The pages that scripts/reference writes.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PAGES } from "../scripts/reference/pages.js";
import { cli, ROOT } from "./support/tools.js";

const RENEW = "Run `npm run reference`, and commit the pages that it writes.";

const read = (path: string): string => readFileSync(join(ROOT, path), "utf8").replaceAll("\r\n", "\n");

test.each(Object.entries(PAGES))("%s is current", async (path, textOf) => {
  expect(read(path), `${path} is out of date. ${RENEW}`).toBe(await textOf());
});

test("whatever an entry really exports has a section, with a comment", async () => {
  const page = read("docs/functions.md");
  const { exports } = JSON.parse(read("package.json"));
  const entries = Object.keys(exports).filter((path) => !/\.\w+$/.test(path));
  const modules = await Promise.all(entries.map((path) => import(`select-best${path.slice(1)}`)));
  const names = modules.flatMap((module) => Object.keys(module));
  expect(names).toContain("readObservations");
  const lacking = names.filter((name) => !new RegExp(`^### \`${name}\`.*\n\n(?!\`\`\`)`, "m").test(page));
  expect(lacking, `Give each a doc comment. ${RENEW}`).toEqual([]);
});

test("whatever flag a command's help has is in that command's section", async () => {
  const sections = read("docs/flags.md").split("\n## ");
  const commands = (await cli("--help")).stdout.match(/(?<=^ {2})(?!help)[a-z]+/gm) ?? [];
  expect(commands).toContain("compare");
  for (const command of commands) {
    const section = sections.find((text) => text.startsWith(`\`${command}\``));
    const flags = (await cli(command, "--help")).stdout.match(/(?<=^ {2}(-\w, )?)--(?!help)[\w-]+/gm) ?? [];
    expect(section, RENEW).toBeDefined();
    const lacking = flags.filter((flag) => !new RegExp(`${flag}[ \`]`).test(String(section)));
    expect(lacking, RENEW).toEqual([]);
  }
});

test.each(Object.keys(PAGES))("every link within %s leads to one heading", (path) => {
  const page = read(path);
  const anchors = [...page.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[`/.()]/g, "")
      .replaceAll(" ", "-"),
  );
  const links = [...page.matchAll(/\]\(#([^)]*)\)/g)].map(([, anchor]) => anchor);
  expect(links.length).toBeGreaterThan(5);
  expect(links.filter((link) => anchors.filter((anchor) => anchor === link).length !== 1)).toEqual([]);
});
