// Writes the TypeScript view of the engine from its source, so that no signature, enum or layout is kept by hand.

const NUMBERS = ["i32", "u32", "f64"];
const HEADER = `// Generated from assembly/ by scripts/engine-interface.js. Do not edit it.

/** An address in the engine's memory. */
export type Pointer = number;
/** WebAssembly returns booleans as 0 or 1. */
type Bit = 0 | 1;
`;

const camelCase = (/** @type {string} */ name) => name[0].toLowerCase() + name.slice(1);

/** @param {string[]} sources @param {RegExp} pattern Its first group is a name. @returns {Map<string, RegExpMatchArray[]>} */
function declarations(sources, pattern) {
  const found = new Map();
  for (const text of sources)
    for (const match of text.matchAll(pattern)) found.set(match[1], [...(found.get(match[1]) ?? []), match]);
  return found;
}

/** @param {string} name @param {RegExpMatchArray[] | undefined} matches */
function theOnly(name, matches = []) {
  if (matches.length === 1) return matches[0];
  throw new Error(`assembly/ must export exactly one ${name}, and has ${matches.length}.`);
}

/** @param {string} body An enum's, with a number for each member. @returns {string[][]} */
function membersOf(body) {
  const members = body.replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, "").match(/[^,\s][^,]*/g) ?? [];
  return members.map((member) => {
    const [, name, value] = /^(\w+) = (-?\d+)\s*$/.exec(member) ?? [];
    if (!name) throw new Error(`The member "${member.trim()}" of an exported enum needs a plain number.`);
    return [name, value];
  });
}

/** A kernel without a case would otherwise only fail when someone ran it. @param {string[]} sources @param {string[][]} kernels */
function checkKernels(sources, kernels) {
  for (const [name] of kernels) {
    if (!sources.some((text) => text.includes(`case Kernel.${name}:`)))
      throw new Error(`createProcedure has no case for Kernel.${name}.`);
  }
}

/**
 * Every exported enum and whole-number constant, and the signature of each function that the module exports.
 *
 * @param {string[]} sources @param {string[]} exported
 */
export function engineInterface(sources, exported) {
  const enums = declarations(sources, /^export enum (\w+) \{([^}]*)\}/gm);
  const constants = declarations(sources, /^export const (\w+): i32 = (\d+);/gm);
  const functions = declarations(sources, /^export function (\w+)\(([^)]*)\): ([^{]+) \{/gm);

  /** @param {string} type @param {string} ofBool */
  const typeOf = (type, ofBool) =>
    type === "void"
      ? type
      : type === "bool"
        ? ofBool
        : NUMBERS.includes(type) || enums.has(type)
          ? "number"
          : "Pointer";

  const enumLines = [...enums].map(([name, matches]) => {
    const members = membersOf(theOnly(name, matches)[2]);
    if (name === "Kernel") checkKernels(sources, members);
    return `export const ${name} = { ${members.map(([key, value]) => `${camelCase(key)}: ${value}`).join(", ")} } as const;`;
  });
  const constantLines = [...constants].map(([name, matches]) => `export const ${name} = ${theOnly(name, matches)[2]};`);
  const signatures = exported.map((name) => {
    const [, , list, result] = theOnly(name, functions.get(name));
    const parameters = [...list.matchAll(/(\w+): ([^,]+)/g)].map(
      ([, key, type]) => `${key}: ${typeOf(type.trim(), "boolean")}`,
    );
    return `  ${name}(${parameters.join(", ")}): ${typeOf(result, "Bit")};`;
  });
  const memory = "  memory: { readonly buffer: ArrayBuffer };";
  return [
    HEADER,
    ...enumLines,
    "",
    ...constantLines,
    "",
    "export interface Exports {",
    memory,
    ...signatures,
    "}",
    "",
  ].join("\n");
}
