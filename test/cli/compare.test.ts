// The flags of `compare` and `screen` that choose the analysis.
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { cli, cliJson, scratch } from "../support/tools.js";

const { write } = scratch();
const data = write("data.csv", "old,new,slow\n10.1,10.2,20\n10.3,10.1,21\n9.9,10.0,19\n10.0,9.9,20\n");

test.each(["compare", "screen"])(
  "%s settles three blocks of twenty varieties with --equal-variances",
  async (command) => {
    const trial = fileURLToPath(new URL("../cases/files/variety-trial.csv", import.meta.url));
    const flags = [trial, "--goal", "max", "--name-column", "variety", "--pair-column", "block"];
    expect((await cliJson(command, ...flags)).survivors).toHaveLength(17);
    expect(await cliJson(command, ...flags, "--equal-variances")).toMatchObject({
      survivorNames: ["V05"],
      warnings: [],
    });
  },
);

test.each([
  ["slow", "10%"],
  ["3", "0.9"],
])("--baseline %s --within %s", async (baseline, within) => {
  expect(await cliJson("compare", data, "--goal", "min", "--baseline", baseline, "--within", within)).toMatchObject({
    baseline: 2,
    goodEnoughNames: ["old", "new"],
  });
});

test("screen takes --sequential, which keeps more", async () => {
  expect((await cliJson("screen", data, "--goal", "min")).survivors).toEqual([0, 1]);
  expect((await cliJson("screen", data, "--goal", "min", "--sequential")).survivors).toEqual([0, 1, 2]);
});

test.each([
  [["--baseline", "4"], /--baseline must be .* from 1 to 3; got "4"\. The names are "old", "new", "slow"\./],
  [["--within", "100%"], /--within.*below 100%/],
  [["--sequential", "--equal-variances"], /--equal-variances .* does not go with --sequential/],
])("refuses %j", async (flags, message) => {
  expect(await cli("compare", data, "--goal", "min", ...flags)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
});
