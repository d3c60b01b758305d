// @module-tag system
// The packed package in real Chromium, where a seeded result must equal Node's to the bit.
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { createServer as createHttpServer } from "node:http";
import { extname, join } from "node:path";
import { build as esbuild } from "esbuild";
import * as api from "select-best";
import { build, createServer } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { executablePath, launch } from "../support/chromium.js";
import { install, pack } from "../support/packed.js";
import { scratch } from "../support/tools.js";

const { folder, path } = scratch();
const project = path("app");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".wasm": "application/wasm" };
const STRICT = "default-src 'none'; connect-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

const simulate = (mean, { random }) => mean + 3 * random.normal() + random();
async function scenario(api, simulate, runner) {
  const select = { alternatives: [0, 1, 0.5, 0.2, -1], simulate, goal: "max", delta: 0.5, seed: 1, runner };
  const batch = { means: [1, 0, 0.3], variances: [9, 4, 16], delta: 1, replications: 2000, seed: 1, runner };
  const results = [api.rinottConstant({ k: 10, n0: 2, confidence: 0.95 })];
  for (const procedure of ["kn", "dk3", "biz", "rinott"]) {
    results.push(await api.selectBest({ ...select, procedure }), await api.evaluate({ ...batch, procedure }));
  }
  return JSON.stringify(results);
}

const page = (script) =>
  `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${script}"></script>`;
const preamble = (main, threads) => `import * as api from "${main}"; import { threadRunner } from "${threads}";
  const scenario = ${scenario}; const simulate = ${simulate};
  const both = async () => [await scenario(api, simulate),
    await scenario(api, undefined, threadRunner({ threads: 2, simulator: new URL("/model.js", location.href) }))];`;
/** Runs here and in a worker, each with and without threads. */
const app = (names, worker) => `${preamble(...names)}
  const inWorker = new Promise((resolve, reject) => Object.assign(${worker}, { onmessage: (event) => resolve(event.data), onerror: reject }));
  window.done = Promise.all([both(), inWorker]).then((results) => results.flat());`;
const appWorker = (names) => `${preamble(...names)} both().then((results) => postMessage(results), reportError);`;

const BARE = ["select-best", "select-best/threads"];
const PLAIN = ["index.js", "runners/threads-browser.js"].map((file) => `/node_modules/select-best/dist/${file}`);
const FILES = {
  "model.js": `export default ${simulate};`,
  "index.html": page("./vite.js"),
  "vite.js": app(BARE, 'new Worker(new URL("./bare-worker.js", import.meta.url), { type: "module" })'),
  "bare-worker.js": appWorker(BARE),
  "esbuild.html": page("/out/esbuild.js"),
  "esbuild.js": app(BARE, 'new Worker("/out/bare-worker.js", { type: "module" })'),
  "plain.html": page("/plain.js"),
  "plain.js": app(PLAIN, 'new Worker("/plain-worker.js", { type: "module" })'),
  "plain-worker.js": appWorker(PLAIN),
  "timing.html": page("/timing.js"),
  "timing.js": `import { fastest } from "/node_modules/select-best/dist/timing/index.js";
    const sum = (count) => () => Array.from({ length: count }, Math.random).reduce((a, b) => a + b);
    window.done = fastest({ long: sum(1000), short: sum(100) });`,
  "strict.html": page("/strict.js"),
  "strict.js": `${preamble(...PLAIN)}
    window.done = (async () => {
      await api.init(await WebAssembly.compileStreaming(fetch("/node_modules/select-best/dist/select-best.wasm")));
      const worker = () => new Worker("/out/own-worker.js", { type: "module" });
      const refusal = await scenario(api, undefined, threadRunner({ simulator: "/model.js" })).catch((error) => error.message);
      return [await scenario(api, simulate), await scenario(api, undefined, threadRunner({ worker })), refusal];
    })();`,
  "slim.html": page("./slim.js"),
  "slim.js": `import * as api from "select-best/slim"; window.done = api.init().then(() => (${scenario})(api, ${simulate}));`,
  "own-worker.js": 'import { serve } from "select-best/worker"; import simulate from "./model.js"; serve(simulate);',
  "dying.html": page("/dying.js"),
  "dying.js": `${preamble(...PLAIN)} window.done = scenario(api, undefined, threadRunner({ threads: 2, simulator: "/dying-model.js" }));`,
  "dying-model.js": `let calls = 0; export default (...call) => ++calls > 900 ? new Promise(() => close()) : (${simulate})(...call);`,
  "attempt.html": page("/attempt.js"),
  "attempt.js": `import * as api from "${PLAIN[0]}";
    const attempt = async (call) => { try { await call(); } catch (error) { return error.code + ": " + error.message; } };
    window.done = Promise.all([attempt(api.init), attempt(() => api.rinottConstant({ k: 3, n0: 5, confidence: 0.9 }))]);`,
};

describe.skipIf(!executablePath)("in Chromium", () => {
  let browser;
  let server;
  let origin;
  let expected;

  beforeAll(async () => {
    await install(project, await pack(folder));
    for (const [name, text] of Object.entries(FILES)) await writeFile(join(project, name), text);
    const entryPoints = ["esbuild.js", "bare-worker.js", "own-worker.js"];
    await esbuild({ absWorkingDir: project, entryPoints, bundle: true, format: "esm", outdir: "out" });
    server = createHttpServer(async (request, response) => {
      const { pathname, searchParams } = new URL(request.url, "http://localhost");
      const body = await readFile(join(project, pathname)).catch(() => undefined);
      if (searchParams.has("csp")) response.setHeader("content-security-policy", searchParams.get("csp"));
      response.writeHead(body ? 200 : 404, { "content-type": TYPES[extname(pathname)] ?? "text/plain" }).end(body);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    origin = `http://127.0.0.1:${server.address().port}`;
    browser = await launch();
    expected = await scenario(api, simulate);
  });
  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  async function resultAt(url, prepare) {
    const tab = await browser.newPage();
    if (prepare) await tab.addInitScript(prepare);
    await tab.goto(url);
    await tab.waitForFunction(() => "done" in window);
    expect(await tab.evaluate(() => crossOriginIsolated)).toBe(false);
    return tab.evaluate(() => window.done).finally(() => tab.close());
  }

  test.each(["plain", "esbuild"])("%s: on the page and in a worker, with and without threads", async (name) => {
    expect(await resultAt(`${origin}/${name}.html`)).toEqual(Array(4).fill(expected));
  });

  test("select-best/timing tells calls apart that are far shorter than the clock's step", async () => {
    const { best, status, estimates } = await resultAt(`${origin}/timing.html`);
    expect([best, status, estimates[1].mean > 0, estimates[0].ratio > 2]).toEqual(["short", "complete", true, true]);
  });

  test("a Vite build", async () => {
    await build({ root: project, base: "/dist/", configFile: false, logLevel: "error" });
    expect(await resultAt(`${origin}/dist/index.html`)).toEqual(Array(4).fill(expected));
  });

  test("select-best/slim, in a Vite build", async () => {
    const output = { outDir: "slim", rollupOptions: { input: join(project, "slim.html") } };
    await build({ root: project, base: "/slim/", configFile: false, logLevel: "error", build: output });
    expect(await resultAt(`${origin}/slim/slim.html`)).toBe(expected);
  });

  test("Vite's development server, with either entry", async () => {
    const vite = await createServer({
      root: project,
      configFile: false,
      logLevel: "error",
      server: { host: "127.0.0.1", port: 0 },
    });
    await vite.listen();
    const [url] = vite.resolvedUrls.local;
    const both = async () => [await resultAt(url), await resultAt(`${url}slim.html`)];
    expect(await both().finally(() => vite.close())).toEqual([Array(4).fill(expected), expected]);
  });

  test("under a policy that allows only wasm-unsafe-eval, with init and a worker factory", async () => {
    const results = await resultAt(`${origin}/strict.html?csp=${STRICT}`);
    expect(results).toEqual([expected, expected, expect.stringMatching(/pass threadRunner a `worker` factory/)]);
  });

  test("a worker that keeps closing has its work redone", async () => {
    expect(await resultAt(`${origin}/dying.html`)).toBe(expected);
  });

  test("a host that forbids WebAssembly, or lacks SIMD, is told so", async () => {
    const forbidden = await resultAt(`${origin}/attempt.html?csp=script-src 'self'`);
    expect(forbidden).toEqual(Array(2).fill(expect.stringMatching(/^unsupported-host: .*wasm-unsafe-eval/)));
    // Chromium can no longer turn SIMD off, so this imitates an engine that rejects vector code.
    const withoutSimd = () => {
      const refuse = () => {
        throw new WebAssembly.CompileError("invalid value type 'Simd128'");
      };
      Object.assign(WebAssembly, {
        validate: () => false,
        compile: refuse,
        Module: new Proxy(WebAssembly.Module, { construct: refuse }),
      });
    };
    expect(await resultAt(`${origin}/attempt.html`, withoutSimd)).toEqual(
      Array(2).fill(expect.stringMatching(/needs WebAssembly with SIMD/)),
    );
  });
});
