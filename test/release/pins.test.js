// These are pins: the expected values are the output of each release, and show only that nothing has changed.
// Never record them again.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { outputOf, runCli } from "../support/tools.js";
import { INPUTS, resumed, SURFACE } from "./surface.js";

function pinned(release, group) {
  const text = readFileSync(new URL(`../fixtures/release-${release}/${group}.jsonl`, import.meta.url), "utf8");
  return text.trim().split("\n").map(JSON.parse);
}

const readings = new Map();

/** A case's present value. It is read once, however many releases have pinned it. */
function present(group, name) {
  const read = SURFACE[group][name];
  if (!readings.has(read))
    readings.set(
      read,
      read((words) => runCli(words, { cwd: INPUTS })),
    );
  return readings.get(read);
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

describe.each(["29c7366", "324b04f"])("release %s", (release) => {
  describe.each(["names", "flags"])("no %s are gone", (group) => {
    test.each(pinned(release, group))("%s", async (name, pin) => {
      expect(pin).not.toEqual([]);
      expect(await present(group, name)).toEqual(expect.arrayContaining(pin));
    });
  });

  test.each(pinned(release, "results"))("selectBest's seeded result: %s", async (name, pin) => {
    expectKept(await present("results", name), pin);
  });

  test.each(pinned(release, "outputs"))("--json and --csv: %s", { tags: "system" }, async (line, pin) => {
    const { codes, json, csv } = await present("outputs", line);
    expect(codes).toEqual(pin.codes);
    expectKept(json, pin.json);
    expect(csv.slice(0, pin.csv.length).map((row) => row.slice(0, pin.csv[0].length))).toEqual(pin.csv);
  });

  test.each(pinned(release, "exits"))("exit code: select-best %s", { tags: "system" }, async (line, pin) => {
    expect(await present("exits", line)).toBe(pin);
  });
});

test.each(pinned("324b04f", "checkpoints"))(
  "324b04f's checkpoints end as its unbroken run did: %s",
  async (name, saved) => {
    const [unbroken] = new Map(pinned("324b04f", "results")).get(name);
    expect(saved).not.toEqual([]);
    for (const checkpoint of saved) expectKept(await resumed(name, checkpoint), unbroken);
  },
);

test.each([[[]], [["--exactOptionalPropertyTypes"]]])(
  "programs with every released type compile %j",
  { tags: "system" },
  async (more) => {
    const flags = ["node_modules/typescript/bin/tsc", "-p", "test/release/tsconfig.json", ...more];
    expect(await outputOf(process.execPath, flags)).toBe("");
  },
);
