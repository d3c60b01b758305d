// What users can rely on, read from the package in this checkout. `record.js` stores it for a release, and
// `pins.test.js` holds every later commit to that. Only add cases: a changed one no longer says what was released.
import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { SelectBestError, selectBest } from "select-best";
import { parse } from "#csv-parse";
import withWait from "./inputs/metrics.js";
import simulate from "./inputs/model.js";

const ROOT = new URL("../../", import.meta.url);
const manifest = JSON.parse(readFileSync(new URL("package.json", ROOT), "utf8"));
const mapValues = (object, f) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, f(value)]));

async function namesIn(entry) {
  const module = await import(entry.startsWith("dist/") ? new URL(entry, ROOT).href : entry);
  return Object.entries(module).map(([name, value]) => `${typeof value} ${name}`);
}

const ENTRIES = [
  ...["", "/asymptotics", "/threads", "/worker", "/bullmq"].map((path) => `select-best${path}`),
  // The manual gives these two paths to pages without a bundler.
  "dist/index.js",
  "dist/runners/threads-browser.js",
];

const KNOWN = { delta: 0.5, knownVariances: 4 };
const UNEQUAL = [4, 3, 5, 4, 6];
const SELECTIONS = {
  "the default": { delta: 0.5 },
  "the default without a delta": { maxObservations: 3000 },
  "kn, minimising": { procedure: "kn", delta: 0.5, goal: "min", confidence: 0.99, n0: 12 },
  "kn, unpaired": { delta: 0.5, paired: false },
  "kn, known": { ...KNOWN, knownVariances: UNEQUAL },
  "kn, common random numbers": { delta: 0.1, commonRandomNumbers: true },
  "kn, at its budget": { delta: 0.05, maxObservations: 333 },
  "kn++, unpaired": { procedure: "kn++", delta: 0.5, paired: false },
  "fan-hong, unpaired": { procedure: "fan-hong", maxObservations: 400, paired: false },
  "fan-hong, known": { procedure: "fan-hong", maxObservations: 3000, knownVariances: UNEQUAL },
  dk1: { ...KNOWN, procedure: "dk1" },
  "biz, known": { ...KNOWN, procedure: "biz" },
  "biz, known and unequal": { ...KNOWN, procedure: "biz", knownVariances: UNEQUAL },
  bechhofer: { ...KNOWN, procedure: "bechhofer" },
  "bechhofer, top 2": { ...KNOWN, procedure: "bechhofer", top: 2 },
  ocba: { procedure: "ocba", maxObservations: 500 },
  ...Object.fromEntries(
    ["kn++", "dk2", "dk3", "biz", "robbins-sobel-starr", "dudewicz-dalal", "rinott", "rinott-bound", "nsgs"].map(
      (procedure) => [procedure, { procedure, delta: 0.5 }],
    ),
  ),
};

/** Since 324b04f. Each may replace the alternatives and the simulator. */
const LIMITED = {
  simulate: withWait,
  objective: "gain",
  constraints: [{ metric: "wait", atMost: 5.3, tolerance: 0.1 }],
};
const RATES = { simulate: (rate, { random }) => random() < rate, procedure: "betting" };
const flaky = (design, call) => (call.index === 3 && call.replication % 7 === 6 ? NaN : simulate(design, call));
Object.assign(SELECTIONS, {
  betting: { procedure: "betting", delta: 0.5 },
  "betting, minimising": { procedure: "betting", delta: 0.2, goal: "min", confidence: 0.99, n0: 30 },
  "betting, two": { procedure: "betting", delta: 0.3, alternatives: [{ mean: 10 }, { mean: 10.3 }] },
  "betting, two tied": { procedure: "betting", delta: 0.3, alternatives: [{ mean: 10 }, { mean: 10 }] },
  "betting, three tied": { procedure: "betting", delta: 0.3, alternatives: [10, 10, 10].map((mean) => ({ mean })) },
  "betting, relative": { relativeDelta: 0.02 },
  "betting, in a range": { delta: 0.5, range: [-10, 30] },
  "betting, without a delta": { procedure: "betting", maxObservations: 600 },
  "betting, common random numbers": { procedure: "betting", delta: 0.1, commonRandomNumbers: true },
  "betting, 0/1": { ...RATES, delta: 0.05, alternatives: [0.7, 0.8, 0.75] },
  "betting, an A/B test": { ...RATES, delta: 0.01, alternatives: [0.1, 0.11] },
  "betting, a value for failures": { procedure: "betting", delta: 0.5, simulate: flaky, onFailure: 8 },
  "betting, dropping": { procedure: "betting", delta: 0.5, simulate: flaky, onFailure: "drop" },
  "betting, looking ahead": { procedure: "betting", delta: 0.5, lookahead: true, concurrency: 8 },
  "kn, with metrics": { delta: 0.5, simulate: withWait, objective: "gain" },
  constraints: { ...LIMITED, delta: 0.3 },
  "constraints, relative": { ...LIMITED, relativeDelta: 0.03 },
  "constraints, at the budget": { ...LIMITED, delta: 0.3, maxObservations: 300 },
  "knowledge-gradient": { procedure: "knowledge-gradient", maxObservations: 500 },
  "ocba, top 2": { procedure: "ocba", top: 2, maxObservations: 500 },
});

/** Wording may change, so warnings are only counted. */
const withoutWording = (result) => (result.warnings ? { ...result, warnings: result.warnings.length } : result);

const selectWith = (options) =>
  selectBest({ alternatives: [10, 11, 10.5, 9, 10.2].map((mean) => ({ mean })), simulate, goal: "max", ...options });

function select(options) {
  return Promise.all([1, 2 ** 40 + 3].map((seed) => selectWith({ ...options, seed }).then(withoutWording)));
}

/** A checkpoint from within a stage, after this many calls. */
async function interrupt(name, calls) {
  const options = { simulate, ...SELECTIONS[name], seed: 1 };
  const stop = new AbortController();
  let left = calls;
  const counted = (...call) => {
    if (--left === 0) stop.abort();
    return options.simulate(...call);
  };
  const error = await selectWith({ ...options, simulate: counted, signal: stop.signal }).catch((thrown) => thrown);
  return error instanceof SelectBestError ? [error.checkpoint] : [];
}

/** The result of the first seed of `results`, by way of a checkpoint. */
export const resumed = (name, resume) => selectWith({ ...SELECTIONS[name], resume }).then(withoutWording);

export const INPUTS = fileURLToPath(new URL("inputs", import.meta.url));

/** Runs the command in the folder of inputs, as a process. */
function inOwnProcess(words) {
  const main = fileURLToPath(new URL(manifest.bin["select-best"], ROOT));
  return new Promise((resolve) => {
    execFile(process.execPath, [main, ...words], { cwd: INPUTS }, (error, stdout) =>
      resolve({ code: error?.code ?? 0, stdout }),
    );
  });
}

/** A word in `line` may be quoted with apostrophes. */
function command(line, run = inOwnProcess) {
  return run((line.match(/'.*?'|\S+/g) ?? []).map((word) => word.replaceAll("'", "")));
}

/** Each long flag, followed by < if it needs a value and [ if it may have one. */
async function flagsOf(subcommand, run) {
  const { stdout } = await command(`${subcommand} --help`, run);
  return [...stdout.matchAll(/^ {2}(?:-\w, )?(--[\w-]+(?:, --[\w-]+)*)(?: ([<[]))?/gm)].flatMap(([, names, value]) =>
    names.split(", ").map((name) => name + (value ?? "")),
  );
}

const RUN = "run --alternatives alternatives.csv --goal max --seed 7";
const MODULE = `${RUN} --simulator model.js`;
const METRICS = `${RUN} --simulator metrics.js --objective gain`;
const FILE = "--encoding utf-8 --delimiter , --decimal point --header-row 1";
const LONG = `long.csv ${FILE} --layout long --name-column design --value-column 2`;
const EVALUATE = "evaluate --delta 1 --replications 50 --seed 1";

/** Commands whose values stay. */
const EXACT = [
  `${MODULE} --delta 0.5`,
  `${MODULE} --delta 0.5 --threads 2 --procedure kn++ --confidence 0.9 --n0 25 --no-paired ${FILE}`,
  `${MODULE} --delta 0.1 --concurrency 3 --common-random-numbers --paired true`,
  `${MODULE} --max-observations 100`,
  `${MODULE} --delta 0.5 --procedure bechhofer --top 2 --known-variances 4`,
  `${RUN} --delta 1 --command 'node line-model.js' --timeout 60`,
  "next wide.csv --goal max --delta 2 --n0 5",
  "next wide.csv --goal min --delta 0.1 --procedure rinott",
  `next ${LONG} --goal max --n0 5 --max-observations 15`,
  "screen wide.csv --goal max",
  `screen ${LONG} --goal min --confidence 0.8`,
  "plan --k 10",
  "plan --k 10 --confidence 0.9 --n0 15 --delta 1 --variance 25 --n 100",
  "plan --k 10 --top 3 --delta 1 --variance 25",
  // Since 324b04f.
  `${MODULE} --delta 2% --retries 1 --on-failure drop`,
  `${MODULE} --delta 0.5 --range -10,30 --lookahead`,
  "run --grid mean=9..11 --simulator model.js --goal min --seed 7 --procedure betting --delta 0.5",
  `${METRICS} --delta 1`,
  `${METRICS} --delta 1 --constraint 'wait <= 6 +- 0.4'`,
  `${METRICS} --delta 1 --constraint 'wait <= 2 +- 0.4'`,
  `${RUN} --delta 5 --n0 4 --exec 'echo took {mean}{replication} s' --pattern 'took (\\S+) s'`,
  "next wide.csv --goal max --delta 1 --procedure betting --n0 5 --ahead 2",
  "compare wide.csv --goal max",
  `compare ${LONG} --goal min --confidence 0.8 --paired --sequential`,
  "screen wide.csv --goal max --paired",
];
/** Commands whose fields stay, but whose values come from `evaluate`'s stream, which may change. */
const SIMULATED = [
  `${EVALUATE} --procedure kn,dk1 --k 2,4 --means slippage,monotone --variances 4,9 --n0 10 --confidence 0.9`,
  `${EVALUATE} --procedures biz --means 0,1 --variances 1,2 --known-variances --goal min --max-observations 99 --threads 1`,
  "recommend wide.csv --delta 2 --confidence 0.8 --n0 10 --goal max --seed 1",
  // Since 324b04f.
  "evaluate --delta 0.1 --replications 50 --seed 1 --procedure betting --means 0.5,0.6 --noise binary",
  "fastest true 'sleep 0.03'",
];

const EXITS = [
  "",
  "--help",
  "--version",
  "unknown",
  ...["run", "next", "screen", "plan", "evaluate", "recommend", "worker"],
  `${RUN} --delta 1`,
  `${MODULE} --delta 1 --unknown`,
  `${MODULE} --delta -1`,
  `${MODULE} --delta 1 --json --csv`,
  `${MODULE} --delta 1 --checkpoint alternatives.csv`,
  `${RUN} --delta 1 --simulator absent.js`,
  `${RUN} --delta 1 --command 'node --version'`,
  `${RUN} --delta 1 --command 'node line-model.js interrupt'`,
  "next absent.csv --goal max --delta 1",
  "screen faulty.csv --goal max",
  "screen wide.csv --goal best",
  "plan --k 1",
  "evaluate --k 3 --variances 1 --delta 1 --procedure unknown",
  "recommend faulty.csv --delta 1",
  "worker --redis nonsense",
  // Since 324b04f.
  ...["compare", "fastest", "fastest true", "fastest true false", "fastest true true --time-limit 0.05"],
  "compare faulty.csv --goal max",
  `${RUN} --delta 1 --exec 'false {mean}'`,
  `${METRICS} --delta 1 --constraint 'wait <= 6'`,
];

/** A value with the names of its types in place of its contents, and each list cut to its first entry. */
function shapeOf(value) {
  if (Array.isArray(value)) return value.slice(0, 1).map(shapeOf);
  return typeof value === "object" ? mapValues(value, shapeOf) : typeof value;
}

async function outputsOf(line, run) {
  const [json, csv] = await Promise.all(["--json", "--csv"].map((format) => command(`${line} ${format}`, run)));
  return { codes: [json.code, csv.code], json: withoutWording(JSON.parse(json.stdout)), csv: parse(csv.stdout) };
}

async function fieldsOf(line, run) {
  const { codes, json, csv } = await outputsOf(line, run);
  return { codes, json: shapeOf(json), csv: csv.slice(0, 1) };
}

const each = (keys, read) => Object.fromEntries(keys.map((key) => [key, (run) => read(key, run)]));

/** By group and case, a function that reads the present value. For flags and outputs it takes another way to run the command. */
export const SURFACE = {
  names: {
    ...each(ENTRIES, namesIn),
    "package.json": async () => [...Object.keys(manifest.exports), ...Object.keys(manifest.bin)],
  },
  flags: each(["run", "next", "screen", "plan", "evaluate", "recommend", "worker", "compare", "fastest"], flagsOf),
  results: mapValues(SELECTIONS, (options) => () => select(options)),
  checkpoints: each(
    Object.keys(SELECTIONS).filter((name) => /^(betting|constraints|kn, with)/.test(name)),
    async (name) => [...(await interrupt(name, 38)), ...(await interrupt(name, 133))],
  ),
  outputs: { ...each(EXACT, outputsOf), ...each(SIMULATED, fieldsOf) },
  exits: each(EXITS, async (line) => (await command(line)).code),
};
