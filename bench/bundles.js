// What a page pays for the names that it imports.
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

/** @param {string} program An ES module. @returns {Promise<string>} It, bundled and minified. */
export async function bundled(program) {
  const { outputFiles } = await build({
    stdin: { contents: program, resolveDir: fileURLToPath(new URL(".", import.meta.url)) },
    ...{ bundle: true, minify: true, format: "esm", write: false },
  });
  return outputFiles[0].text;
}

/** In kB, once bundled, minified and gzipped. @param {string} names As in an `export`. @param {string} entry */
export async function sizeOf(names, entry = "select-best") {
  return gzipSync(await bundled(`export ${names} from "${entry}";`)).length / 1000;
}
