// promptfoo's `eval --output`, as JSON, JSON Lines or CSV: a result for each test, prompt and provider.
// --repeat gives each repeat a test number of its own, so tests are told apart by their contents.
import { trimmed } from "../grid.js";
import { checkExtent } from "../limits.js";
import type { Table } from "../types.js";
import { type Fields, isFields, listWith } from "./json.js";
import { numbered } from "./timings.js";

/** The `failureReason` of a call that gave no answer. An answer that fails an assertion has 1, and counts. */
const ERROR = 2;

interface Result {
  prompt: string;
  provider: string;
  /** Tells apart prompts or providers that have one label. */
  place: unknown;
  /** The same for each repeat of a test. */
  test: string;
  hasFailed: boolean;
  outputs: Fields;
}

function resultsTable(results: readonly Result[]): Table {
  const outputs = [...new Set(results.flatMap((result) => Object.keys(result.outputs)))];
  const header = ["name", "prompt", "provider", "test", "status", ...outputs];
  checkExtent(results.length, header.length);
  const varies = (part: "prompt" | "provider"): boolean => results.some((result) => result[part] !== results[0][part]);
  const [byPrompt, byProvider] = [varies("prompt"), varies("provider")];
  const keyOf = ({ place, prompt, provider }: Result): string => String(place ?? `${provider}\0${prompt}`);
  const alternatives = new Map(results.map((result) => [keyOf(result), result]));
  const labels = numbered(
    Array.from(alternatives.values(), ({ prompt, provider }) =>
      byPrompt && byProvider ? `[${provider}] ${prompt}` : byProvider ? provider : prompt,
    ),
  );
  const names = new Map([...alternatives.keys()].map((key, n) => [key, labels[n]]));
  const tests = new Map<string, number>();
  const rows = results.map((result) => {
    const { prompt, provider, test, hasFailed } = result;
    const number = tests.get(test) ?? tests.set(test, tests.size + 1).size;
    const values = outputs.map((key) => String(result.outputs[key] ?? ""));
    return trimmed([
      names.get(keyOf(result)) as string,
      prompt,
      provider,
      String(number),
      hasFailed ? "failed" : "ok",
      ...values,
    ]);
  });
  return {
    format: "promptfoo",
    rows: [header, ...rows],
    delimiter: ",",
    known: {
      headerRow: 1,
      decimal: "point",
      nameColumn: "name",
      valueColumn: "score",
      pairColumn: "test",
      failedRuns: "skip",
    },
    roles: { parameters: ["prompt", "provider"], status: "status", own: header },
    rowName: (index) => `Result ${index}`,
  };
}

const fieldsIn = (value: unknown): Fields => (isFields(value) ? value : {});

export function promptfoo(json: unknown): Table | undefined {
  const outer = isFields(json) ? json.results : json;
  const list = listWith(listWith(isFields(outer) ? outer.results : outer, "success"), "provider");
  if (!list?.every(({ prompt, provider }) => isFields(prompt) && isFields(provider))) return undefined;
  return resultsTable(
    list.map((result) => {
      const [prompt, provider, test] = [result.prompt, result.provider, result.testCase].map(fieldsIn);
      // A test's own variables may be lists, each of whose entries makes a test.
      const variables = Object.entries(fieldsIn(result.vars ?? test.vars)).filter(
        ([key]) => !/^(_|sessionId)/.test(key),
      );
      const hasContents = variables.length > 0 || test.description !== undefined || test.assert !== undefined;
      const { score, success, latencyMs, cost, failureReason, error, gradingResult } = result;
      const named = Object.entries(fieldsIn(result.namedScores)).map(([key, value]) => [`namedScores.${key}`, value]);
      return {
        prompt: String(prompt.label || prompt.display || prompt.raw),
        provider: String(provider.label || provider.id),
        place: result.promptIdx,
        test: hasContents ? JSON.stringify([test.description, variables, test.assert]) : String(result.testIdx),
        hasFailed:
          failureReason === undefined ? Boolean(error) && !gradingResult && !result.response : failureReason === ERROR,
        outputs: { score: score ?? Number(success), success, latencyMs, cost, ...Object.fromEntries(named) },
      };
    }),
  );
}

const HEADING = /^\[([^\]]+)\] (.*)$/s;
const MARKED = /^\[(PASS|FAIL|ERROR)\](?: \((-?[\d.]+))?/;

/** A row for each test. Each "[provider] prompt" has its grade at the start of its cells, or in the next two columns. */
export function promptfooCsv({ rows: all }: Table): Table | undefined {
  const at = all.slice(0, 10).findIndex((row) => row.some((cell) => HEADING.test(cell)));
  if (at < 0) return undefined;
  const header = all[at];
  const rows = all.slice(at + 1).filter((row) => row.length > 0);
  const isSplit = (c: number): boolean => header[c + 1] === "Status" && header[c + 2] === "Score";
  const columns = header.flatMap((cell, c) =>
    HEADING.test(cell) && (isSplit(c) || MARKED.test(rows[0]?.[c] ?? "")) ? [c] : [],
  );
  if (columns.length === 0 || rows.length === 0) return undefined;
  checkExtent(rows.length * columns.length, 7);
  const results = rows.flatMap((row, r) => {
    const test = JSON.stringify(columns[0] > 0 ? row.slice(0, columns[0]) : r);
    return columns.flatMap((c) => {
      const [, provider, prompt] = HEADING.exec(header[c]) as RegExpExecArray;
      const [grade, score] = isSplit(c) ? [row[c + 1], row[c + 2]] : (MARKED.exec(row[c] ?? "")?.slice(1) ?? []);
      const success = grade === "PASS";
      const outputs = { score: score?.replace(",", ".") ?? Number(success), success };
      return grade ? [{ prompt, provider, place: c, test, hasFailed: grade === "ERROR", outputs }] : [];
    });
  });
  return results.length > 0 ? resultsTable(results) : undefined;
}
