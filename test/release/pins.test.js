// These are pins: the expected values are the output of release 29c7366, and show only that nothing has changed.
// Never record them again.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { outputOf } from "../support/tools.js";
import { SURFACE } from "./surface.js";

function pinned(group) {
  const text = readFileSync(new URL(`../fixtures/release-29c7366/${group}.jsonl`, import.meta.url), "utf8");
  return text.trim().split("\n").map(JSON.parse);
}

/** `value` without the fields that follow the pinned ones, as entries, so that their order is compared too. */
function pinnedPart(value, pin) {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((entry, i) => pinnedPart(entry, pin?.[i]));
  return Object.entries(value)
    .filter(([, field]) => field !== undefined)
    .slice(0, Object.keys(pin ?? {}).length)
    .map(([key, field]) => [key, pinnedPart(field, pin[key])]);
}

const expectKept = (value, pin) => expect(pinnedPart(value, pin)).toEqual(pinnedPart(pin, pin));

describe.each(["names", "flags"])("no released %s are gone", (group) => {
  test.each(pinned(group))("%s", async (name, pin) => {
    expect(pin).not.toEqual([]);
    expect(await SURFACE[group][name]()).toEqual(expect.arrayContaining(pin));
  });
});

test.each(pinned("results"))("selectBest's seeded result: %s", async (name, pin) => {
  expectKept(await SURFACE.results[name](), pin);
});

test.each(pinned("outputs"))("--json and --csv: %s", async (line, pin) => {
  const { codes, json, csv } = await SURFACE.outputs[line]();
  expect(codes).toEqual(pin.codes);
  expectKept(json, pin.json);
  expect(csv.slice(0, pin.csv.length).map((row) => row.slice(0, pin.csv[0].length))).toEqual(pin.csv);
});

test.each(pinned("exits"))("exit code: select-best %s", async (line, pin) => {
  expect(await SURFACE.exits[line]()).toBe(pin);
});

test.each([[[]], [["--exactOptionalPropertyTypes"]]])(
  "a program with every released type compiles %j",
  async (more) => {
    const flags = ["node_modules/typescript/bin/tsc", "-p", "test/release/tsconfig.json", ...more];
    expect(await outputOf(process.execPath, flags)).toBe("");
  },
);
