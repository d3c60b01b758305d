// node test/release/record.js FOLDER writes the pins of a release. Run it in a built checkout of that release.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SURFACE } from "./surface.js";

const [folder] = process.argv.slice(2);
mkdirSync(folder, { recursive: true });
for (const [group, cases] of Object.entries(SURFACE)) {
  const lines = [];
  for (const [name, read] of Object.entries(cases)) lines.push(`${JSON.stringify([name, await read()])}\n`);
  writeFileSync(join(folder, `${group}.jsonl`), lines.join(""), { flag: "wx" });
}
