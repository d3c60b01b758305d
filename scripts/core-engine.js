// Parts the compiled engine into its core, which is all that a selection can reach, and the rest.

const CODE_SECTION = 10;

/**
 * For each function, in order, whether it can be reached from these exports, from the start or through the table.
 *
 * @param {string} text The engine in the text format. @param {readonly string[]} exported
 */
function reachedIn(text, exported) {
  const fields = text.split(/^ \(/m);
  const namesIn = (/** @type {string} */ field) => field.match(/\$"[^"]*"|\$[^\s()]+/g) ?? [];
  const bodies = new Map(
    fields.filter((field) => field.startsWith("func ")).map((field) => [namesIn(field)[0], field]),
  );
  const isRoot = (/** @type {string} */ field) =>
    /^(start|elem) /.test(field) || exported.includes(/^export "(\w+)"/.exec(field)?.[1] ?? "");
  // A Set's loop also visits what is added to it.
  const reached = new Set(fields.filter(isRoot).flatMap(namesIn));
  for (const name of reached) for (const callee of namesIn(bodies.get(name) ?? "")) reached.add(callee);
  return [...bodies.keys()].map((name) => reached.has(name ?? ""));
}

/** Where each function's body starts and ends. @param {Uint8Array} bytes @returns {[number, number][]} */
function bodiesIn(bytes) {
  let at = 8;
  function nextNumber() {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value |= (bytes[at] & 127) << shift;
      if (bytes[at++] < 128) return value;
    }
  }
  while (bytes[at++] !== CODE_SECTION) {
    const size = nextNumber();
    at += size;
  }
  nextNumber();
  return Array.from({ length: nextNumber() }, () => {
    const size = nextNumber();
    at += size;
    return [at - size, at];
  });
}

/**
 * `runs` has the lengths of the pieces, which come from `core` and from `rest` in turn. Each piece of `rest` is one
 * function's body. `bindings/wasm/embedded.ts` joins them again.
 *
 * @param {Uint8Array} bytes @param {string} text The same engine in the text format.
 * @param {readonly string[]} exported The exports that the core must serve.
 */
export function splitEngine(bytes, text, exported) {
  const [bodies, reached] = [bodiesIn(bytes), reachedIn(text, exported)];
  if (bodies.length !== reached.length) throw new Error("The engine's text and its bytes have other functions.");
  const cuts = [0, ...bodies.filter((_, n) => !reached[n]).flat(), bytes.length];
  const pieces = cuts.slice(1).map((end, n) => bytes.subarray(cuts[n], end));
  const [core, rest] = [0, 1].map((side) => Buffer.concat(pieces.filter((_, n) => n % 2 === side)));
  return { core, rest, runs: pieces.map(({ length }) => length) };
}
