// What happens around an outside program, and takes away the proof.
import type { Diagnostic } from "select-best";
import { runSelection } from "select-best/node";
import { expect, test } from "vitest";
import { scratch } from "../support/tools.js";

const { folder, write } = scratch();
/** With a range, even these constant outputs are within the proof. */
const GRID = { grid: ["n=0,1"], goal: "max", delta: 0.9, range: [0, 1], n0: 2, cwd: folder } as const;

test.each([
  ["exec", 124, ["retried-timeouts"]],
  ["exec", 3, []],
  ["command", 124, ["retried-timeouts"]],
  ["command", 3, []],
])("%s: a retried exit with code %d gives the doubts %j", async (source, code, codes) => {
  const failOnce = `mkdir ${source}${code} 2> /dev/null && exit ${code}`;
  write("exec.sh", `${failOnce}; echo $1`);
  write("command.sh", `while read line; do ${failOnce}; case $line in *'"n":1'*) echo 1;; *) echo 0;; esac; done`);
  const { guarantee, diagnostics } = await runSelection({
    ...GRID,
    [source]: `sh ${source}.sh${source === "exec" ? " {n}" : ""}`,
    retries: 1,
  });
  expect(diagnostics.map(({ code }) => code)).toEqual(codes);
  expect(guarantee).toBe(codes.length > 0 ? "heuristic" : "proven");
});

test("a background job that is killed is named, also in the saved result", { tags: "system" }, async () => {
  write("late.sh", "echo $1; [ $1 = 1 ] || (sleep 60; echo 1) &");
  const notices: Diagnostic[] = [];
  const options = { ...GRID, exec: "sh late.sh {n}", checkpoint: "late.json" };
  const killed = { code: "killed-background", doubt: true, index: 0, message: expect.stringMatching(/was killed/) };
  const expected = { guarantee: "heuristic", diagnostics: [killed] };
  expect(await runSelection({ ...options, onNotice: (notice) => notices.push(notice) })).toMatchObject(expected);
  expect(notices.filter(({ doubt }) => doubt)).toMatchObject([killed]);
  expect(await runSelection(options)).toMatchObject(expected);
});
