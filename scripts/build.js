// Builds dist/, after installing the build tools if they are missing. Does nothing if dist/ is current.
import { execFileSync, execSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { splitEngine } from "./core-engine.js";
import { engineInterface } from "./engine-interface.js";
import { mergeEntries } from "./merge.js";
import { buildPage } from "./page.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Kept out of dist/, so that it is not published. */
const CACHE = "node_modules/.cache/select-best";
const STAMP = join(CACHE, "build");
const ENGINE_TEXT = join(CACHE, "engine.wat");
const GENERATED = "bindings/wasm/generated.ts";

/** @type {import("esbuild").BuildOptions} */
const IN_PLACE = { allowOverwrite: true, bundle: true, format: "esm", target: "es2022" };

/** @param {string} folder @returns {string[]} */
function sourcesIn(folder) {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) =>
    /\.([jt]s|html|css)$/.test(name),
  );
  return names
    .map((name) => join(folder, name))
    .filter((file) => file !== join(GENERATED))
    .sort();
}

/** @param {string[]} files */
function hashOf(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

/** @param {string} script @param {string[]} flags */
function runTool(script, ...flags) {
  execFileSync(process.execPath, [join("node_modules", script), ...flags], { stdio: ["ignore", 2, 2] });
}

/** Compiling takes most of a build's time, so the engine is kept until its own sources change. */
function buildEngine() {
  const sources = sourcesIn("assembly");
  const [cached, stamp] = [join(CACHE, "engine.wasm"), join(CACHE, "engine")];
  const hash = hashOf(["asconfig.json", "node_modules/assemblyscript/package.json", ...sources]);
  if (![cached, ENGINE_TEXT, stamp].every(existsSync) || readFileSync(stamp, "utf8") !== hash) {
    rmSync(stamp, { force: true });
    runTool("assemblyscript/bin/asc.js", "--outFile", cached, "--textFile", ENGINE_TEXT);
    writeFileSync(stamp, hash);
  }
  mkdirSync("dist");
  copyFileSync(cached, "dist/select-best.wasm");
  const exported = WebAssembly.Module.exports(new WebAssembly.Module(readFileSync(cached)));
  const functions = exported.flatMap(({ name, kind }) => (kind === "function" ? [name] : []));
  const texts = sources.map((file) => readFileSync(file, "utf8"));
  writeFileSync(GENERATED, engineInterface(texts, functions));
}

/** Every word in the code that a selection can run. Among them are the names of the exports that it calls. */
async function wordsOfSelections() {
  const { build } = await import("esbuild");
  const { outputFiles } = await build({
    ...IN_PLACE,
    stdin: {
      contents: 'export * from "./select-best.js"; export * from "./ask-tell.js";',
      resolveDir: "dist/selection",
    },
    external: ["./bytes.js"],
    write: false,
  });
  return [...new Set(outputFiles[0].text.match(/\w+/g))];
}

async function embedEngine() {
  const { pack } = await import(pathToFileURL("dist/wasm/packing.js").href);
  const bytes = readFileSync("dist/select-best.wasm");
  const { core, rest, runs } = splitEngine(bytes, readFileSync(ENGINE_TEXT, "utf8"), await wordsOfSelections());
  const engineVersion = createHash("sha256").update(bytes).update(release).digest("hex").slice(0, 16);
  const constants = Object.entries({ core: pack(core), rest: pack(rest), runs, engineVersion });
  const lines = constants.map(([name, value]) => `export const ${name} = ${JSON.stringify(value)};\n`);
  writeFileSync("dist/wasm/bytes.js", lines.join(""));
}

/** A bare import would break a plain module script, so the loader joins the one file that uses it. */
async function bundleLoader() {
  const { build } = await import("esbuild");
  const file = "dist/wasm/loader.js";
  const notice =
    "/*! Includes @assemblyscript/loader, by the AssemblyScript Authors, under the Apache License 2.0: see loader.LICENSE. */";
  await build({ ...IN_PLACE, entryPoints: [file], outfile: file, minify: true, banner: { js: notice } });
  copyFileSync("node_modules/assemblyscript/LICENSE", "dist/wasm/loader.LICENSE");
}

/** @param {string} entry A module that exports a thread's `serve`. @param {string} name The module that is to hold it as a string. */
async function embedWorker(entry, name) {
  const { build } = await import("esbuild");
  // A runner sends its threads the compiled engine.
  const withoutBytes = {
    name: "without-bytes",
    setup: (/** @type {import("esbuild").PluginBuild} */ plugin) =>
      plugin.onLoad({ filter: /bytes\.js$/ }, () => ({ contents: "export let core, rest, runs;" })),
  };
  const { outputFiles } = await build({
    stdin: { contents: `import { serve } from "${entry}"; serve();`, resolveDir: "dist/runners" },
    external: ["node:worker_threads"],
    plugins: [withoutBytes],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    write: false,
  });
  writeFileSync(
    `dist/runners/threads/${name}.js`,
    `export const workerSource = ${JSON.stringify(outputFiles[0].text)};\n`,
  );
}

const { dependencies, devDependencies, version: release } = JSON.parse(readFileSync("package.json", "utf8"));
if (Object.keys({ ...dependencies, ...devDependencies }).some((name) => !existsSync(join("node_modules", name)))) {
  execSync("npm ci --ignore-scripts --include=dev --no-dry-run --no-global", { stdio: ["ignore", 2, 2] });
}

const hash = hashOf([
  "asconfig.json",
  "tsconfig.json",
  "package.json",
  ...["assembly", "bindings", "page", "scripts"].flatMap(sourcesIn),
]);
if (![GENERATED, "dist/index.js", STAMP].every(existsSync) || readFileSync(STAMP, "utf8") !== hash) {
  rmSync(STAMP, { force: true });
  rmSync("dist", { recursive: true, force: true });
  mkdirSync(CACHE, { recursive: true });
  buildEngine();
  runTool("typescript/bin/tsc");
  await embedEngine();
  await bundleLoader();
  await embedWorker("./web-worker.js", "worker-source");
  await embedWorker("./threads/node-worker.js", "node-worker-source");
  await mergeEntries();
  await buildPage(release);
  chmodSync("dist/cli/main.js", 0o755);
  writeFileSync(STAMP, hash);
}
