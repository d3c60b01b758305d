// Every link in the manual leads to a file, and to a heading if it names one.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/tools.js";

const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);

const proseOf = (path: string): string => readFileSync(path, "utf8").replace(/^```[\s\S]*?^```/gm, "");

/** As GitHub makes them: in lower case, without punctuation, and with hyphens for spaces. */
function anchorsOf(path: string): string[] {
  return [...proseOf(path).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

const ANCHORS = new Map(PAGES.map((page) => [join(ROOT, page), anchorsOf(join(ROOT, page))]));

function resolves(from: string, link: string): boolean {
  const [file, anchor] = link.split("#");
  const path = file === "" ? from : join(dirname(from), file);
  return existsSync(path) && (anchor === undefined || (ANCHORS.get(path) ?? anchorsOf(path)).includes(anchor));
}

test.each(PAGES)("the links of %s resolve", (page) => {
  const path = join(ROOT, page);
  const links = [...proseOf(path).matchAll(/\]\((?!https?:)([^)\s]+)\)/g)].map(([, link]) => link);
  expect(links.filter((link) => !resolves(path, link))).toEqual([]);
});
