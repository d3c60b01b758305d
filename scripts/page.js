// Writes dist/page.html: the page with its style, its script and its worker's script, as one file.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";

/** @param {string} entry @param {Record<string, string>} define */
async function bundle(entry, define = {}) {
  const { build } = await import("esbuild");
  const { outputFiles, metafile } = await build({
    entryPoints: [entry],
    define,
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    legalComments: "none",
    metafile: true,
    write: false,
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** The page is passed around alone, so it carries the licences of all that is in it. @param {string[]} inputs */
function licencesOf(inputs) {
  const bundled = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  const texts = [...new Set([".", "node_modules/@assemblyscript/loader", ...bundled])].map((folder) => {
    const { name } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((one) => /^licen[cs]e/i.test(one));
    // The loader's package has no copy of its licence.
    const path = name === "@assemblyscript/loader" ? "dist/wasm/loader.LICENSE" : `${folder}/${file}`;
    return `${name}\n\n${readFileSync(path, "utf8")}`;
  });
  return texts.join("\n\n").replace(/-{2,}/g, "-");
}

/** @param {string} version */
export async function buildPage(version) {
  const worker = await bundle("page/worker.ts");
  const main = await bundle("page/main.ts", { WORKER_SOURCE: JSON.stringify(worker.code) });
  // Inside a script element, "<!--" would change where the browser finds its end. esbuild escapes "</script" itself.
  const script = main.code.replaceAll("<!--", "\\x3C!--");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; form-action 'none'`;
  /** @type {Record<string, string>} */
  const parts = {
    policy: `<meta http-equiv="Content-Security-Policy" content="${policy}" />`,
    style: `<style>${readFileSync("page/style.css", "utf8")}</style>`,
    version,
    script: `<script>${script}</script>`,
    licences: `<!--\n${licencesOf([...worker.inputs, ...main.inputs])}\n-->`,
  };
  const template = readFileSync("page/index.html", "utf8");
  writeFileSync(
    "dist/page.html",
    template.replace(/<!-- insert (\w+) -->/g, (_, name) => parts[name]),
  );
}
