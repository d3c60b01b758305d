import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cli, scratch } from "../support/tools.js";

const { path, write } = scratch();

test("page writes one file that refers to no other, with the licences of what is in it", async () => {
  expect(await cli("page", path("page.html"))).toMatchObject({ code: 0, stderr: expect.stringContaining("page.html") });
  const page = readFileSync(path("page.html"), "utf8");
  const markup = page.replace(/<script>.*<\/script>/s, "");
  expect(markup).toContain("default-src 'none'");
  expect(markup).not.toMatch(/(src|href)="(?!data:)|<!-- insert/);
  for (const name of ["csv-parse", "fflate", "saxen", "Apache License"]) expect(markup).toContain(name);
});

test("page replaces no file of data, and needs a folder that exists", async () => {
  expect((await cli("page", write("results.csv", "a,b"))).code).toBe(2);
  expect(readFileSync(path("results.csv"), "utf8")).toBe("a,b");
  expect((await cli("page", path("absent/page.html"))).code).toBe(2);
});
