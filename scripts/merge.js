// Joins the modules of dist/ into a few files, since Node takes about a millisecond to load each.
import { readFileSync, writeFileSync } from "node:fs";
import { join, posix, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";

// All entries must share the class of errors, and the engine with its heaps. These are two files, since a bundler drops
// a file that is not used but keeps much of one that is. So what needs no engine ships none.
const CONFIGURATIONS = "evaluation/configurations.js";
const LIGHT = ["diagnostics.js", "validate.js", CONFIGURATIONS];
const ENGINE = ["wasm/engine.js", "wasm/workspace.js"];

/** The other entries that must load quickly. Each stays in its folder, so `import.meta.url` still holds. */
const OTHERS = [
  "tables/index.js",
  "report/index.js",
  "node/index.js",
  "node/run-supervised.js",
  "node/time-export.js",
  "timing/index.js",
];

/** @typedef {Record<string, string>} Places For each of some modules, the file to use in its place. */

/** @param {string} from @param {string} to */
const specifier = (from, to) => posix.relative(posix.dirname(from), to).replace(/^(?!\.)/, "./");

/**
 * Joins a module with all that it imports.
 *
 * @param {string} entry @param {string} output
 * @param {Places} apart What it still imports. @param {Places} replaced What it takes in.
 */
async function merge(entry, output, apart, replaced = {}) {
  const { build } = await import("esbuild");
  /** @param {import("esbuild").OnResolveArgs} found */
  function place({ path, resolveDir }) {
    const name = relative("dist", join(resolveDir, path)).replaceAll(sep, "/");
    if (name in replaced) return { path: resolve("dist", replaced[name]) };
    return name !== entry && name in apart ? { path: specifier(output, apart[name]), external: true } : undefined;
  }
  await build({
    ...{ allowOverwrite: true, bundle: true, format: "esm", target: "es2022", packages: "external", external: ["#*"] },
    entryPoints: { [posix.basename(output, ".js")]: `dist/${entry}` },
    outdir: `dist/${posix.dirname(output)}`,
    // What it imports only when needed becomes a file beside it.
    splitting: true,
    plugins: [{ name: "place", setup: (plugin) => plugin.onResolve({ filter: /^\./ }, place) }],
  });
}

/** @param {string} file @param {string[]} sources */
function forward(file, sources) {
  writeFileSync(`dist/${file}`, sources.map((source) => `export * from "${specifier(file, source)}";\n`).join(""));
}

/** Moves the modules into one file, to which they then forward. @param {string} file @param {string[]} modules @param {Places} apart */
async function share(file, modules, apart) {
  forward(file, modules);
  await merge(file, file, apart);
  for (const module of modules) forward(module, [file]);
  return { ...apart, ...Object.fromEntries(modules.map((module) => [module, file])) };
}

export async function mergeEntries() {
  const names = Object.keys(await import(pathToFileURL(`dist/${CONFIGURATIONS}`).href)).join(", ");
  const light = await share("light.js", LIGHT, {});
  await merge("index.js", "slim.js", light, { "wasm/embedded.js": "wasm/from-file.js" });
  const shared = await share("wasm/shared.js", ENGINE, light);
  await merge("index.js", "merged.js", shared);
  // One Greek letter in a comment would make Node decode the whole file the slow way. The declarations keep the comments.
  writeFileSync("dist/merged.js", readFileSync("dist/merged.js", "utf8").replace(/^ *\/\*\*.*?\*\/\n/gms, ""));
  writeFileSync("dist/index.js", `export { ${names} } from "./light.js";\nexport * from "./merged.js";\n`);
  const own = Object.fromEntries(["index.js", "wasm/bytes.js", ...OTHERS].map((file) => [file, file]));
  for (const entry of OTHERS) await merge(entry, entry, { ...shared, ...own });
}
