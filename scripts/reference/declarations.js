// Reads the package's type declarations into plain data. Only this file uses TypeScript's API, which is not yet stable.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { SyntaxKind } from "typescript/unstable/ast";
import { API, SymbolFlags } from "typescript/unstable/sync";

/**
 * @typedef {import("typescript/unstable/sync").Symbol} TsSymbol
 * @typedef {import("typescript/unstable/sync").Type} Type
 * @typedef {import("typescript/unstable/ast").Node & Record<string, any>} Node
 *
 * @typedef {object} Code A piece of a declaration.
 * @property {string} text
 * @property {Item[]} uses The package's types that it names.
 *
 * @typedef {object} Field
 * @property {string} id The same wherever the field is inherited.
 * @property {string} name
 * @property {boolean} isOptional
 * @property {Code} type
 * @property {string} comment
 * @property {number | undefined} owner The `id` of the item that declares it.
 *
 * @typedef {object} Item A function, a class, a constant or a type.
 * @property {number} id
 * @property {string} name
 * @property {"function" | "class" | "constant" | "type"} kind
 * @property {string} comment
 * @property {string[]} examples
 * @property {Code[]} signatures
 * @property {{ of: string, fields: Field[] }[]} shapes Its own fields, or those of its parameters and its result.
 *
 * @typedef {{ name: string, file: string, items: Item[] | undefined }} Entry A file that is no module has no items.
 */

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** A longer signature has a line for each parameter. */
const WIDTH = 100;
const CONFIG = join(ROOT, "node_modules/.cache/select-best/reference.json");

/** @param {Node} node */
const isOurs = (node) => node.getSourceFile().fileName.startsWith(join(ROOT, "dist/").replaceAll("\\", "/"));

/** The doc comment's paragraphs, and its examples. @param {Node} node */
function commentOf(node) {
  const holder = node.kind === SyntaxKind.VariableDeclaration ? node.parent.parent : node;
  const before = holder.getSourceFile().text.slice(holder.pos, holder.getStart());
  const text = [...before.matchAll(/\/\*\*(.*?)\*\//gs)].at(-1)?.[1].replace(/^ *\* ?/gm, "") ?? "";
  const [comment, ...examples] = text.split("@example").map((part) => part.trim());
  return { comment: comment.replace(/@param (\w+)/g, "`$1`:"), examples };
}

/** @param {Node} node @returns {Node[]} */
function descendantsOf(node) {
  const found = [node];
  node.forEachChild((child) => void found.push(...descendantsOf(child)));
  return found;
}

/** @param {string} text */
const onOneLine = (text) =>
  text
    .replace(/\/\*.*?\*\//gs, "")
    .replace(/import\("[^"]*"\)\./g, "")
    .replace(/\s+/g, " ")
    .replace(/; }/g, " }")
    .replace(/(\?: [^;{}]*?) \| undefined(?=;| })/g, "$1")
    .replace(/^(export )?(declare )?|;$/g, "");

/** The "?" of an optional field says the same. @param {string} type */
const withoutUndefined = (type) => type.replace(/^\((\(.*)\) \| undefined$|^(.*) \| undefined$/s, "$1$2");

class Reader {
  /** @type {Map<number, Item>} */
  items = new Map();

  /** @param {import("typescript/unstable/sync").Project} project */
  constructor(project) {
    this.project = project;
    this.checker = project.checker;
  }

  /** @param {TsSymbol} symbol @returns {Node[]} */
  declarationsOf(symbol) {
    return symbol.declarations.flatMap((handle) => handle.resolve(this.project) ?? []).filter(isOurs);
  }

  /** @param {TsSymbol} symbol */
  resolved(symbol) {
    return symbol.flags & SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
  }

  /** @param {Node} node */
  typeOf(node) {
    return this.checker.getTypeFromTypeNode(/** @type {import("typescript/unstable/ast").TypeNode} */ (node));
  }

  /** @param {Node} node @param {string} written @returns {Code} */
  codeOf(node, written = node.getText()) {
    const parts = descendantsOf(node);
    let text = written;
    // The reader cannot see the private table that "keyof typeof" refers to, so its keys are spelt out.
    for (const part of parts.filter(({ operator, type }) => operator && type?.kind === SyntaxKind.TypeQuery)) {
      const type = this.typeOf(part);
      const keys = type?.isUnionType() ? type.getTypes()?.map((key) => this.checker.typeToString(key)) : undefined;
      if (keys) text = text.replace(part.getText(), keys.join(" | "));
    }
    const names = parts.flatMap((part) => part.typeName ?? part.qualifier ?? []);
    const symbols = names.flatMap((name) => this.checker.getSymbolAtLocation(name) ?? []).map((s) => this.resolved(s));
    const named = symbols.filter((s) => !(s.flags & SymbolFlags.TypeParameter) && this.declarationsOf(s).length > 0);
    return { text: onOneLine(text), uses: [...new Set(named.map((symbol) => this.itemOf(symbol)))] };
  }

  /** @param {Node} member @param {string} name @param {boolean} isOptional @returns {Field} */
  fieldOf(member, name, isOptional) {
    const isMethod = member.parameters !== undefined;
    const written = isMethod ? member.getText().replace(/^[^(<]*/, "") : (member.type?.getText() ?? "unknown");
    const declaration = this.ownerOf(member);
    const owner = declaration.name && this.checker.getSymbolAtLocation(declaration.name);
    return {
      ...{ id: `${member.getSourceFile().fileName} ${member.pos}`, name, isOptional, owner: owner?.id },
      type: this.codeOf(member, isOptional ? withoutUndefined(written) : written),
      comment: commentOf(member).comment,
    };
  }

  /** The statement that holds a node. @param {Node} node @returns {Node} */
  ownerOf(node) {
    return node.parent.kind === SyntaxKind.SourceFile ? node : this.ownerOf(node.parent);
  }

  /** With those that it inherits. In a union, a field is optional unless every member needs it. @param {Type | undefined} type */
  fieldsOf(type) {
    if (!type) return [];
    const branches = (type.isUnionType() ? (type.getTypes() ?? []) : [type])
      .map((branch) => this.checker.getPropertiesOfType(branch))
      .filter(({ length }) => length > 0);
    /** @param {string} name */
    const isOptional = (name) =>
      !branches.every((own) => own.some((one) => one.name === name && !(one.flags & SymbolFlags.Optional)));
    const fields = branches
      .flat()
      .flatMap((symbol) => this.declarationsOf(symbol).map((node) => ({ node, name: symbol.name })))
      .filter(({ node }) => !/^(undefined|never)$/.test(node.type?.getText()))
      .map(({ node, name }) => this.fieldOf(node, name, isOptional(name)));
    return [...new Map(fields.map((field) => [field.id, field])).values()];
  }

  /** A parameter's or a result's type. An object whose fields have comments gets a table. @param {Item} item @param {string} of @param {Node} type */
  partOf(item, of, type) {
    const literals = descendantsOf(type).filter(
      (part) => part.kind === SyntaxKind.TypeLiteral && part.getText().includes("/**"),
    );
    const fields = literals.flatMap((literal) => this.fieldsOf(this.typeOf(literal)));
    if (fields.length > 0) item.shapes.push({ of, fields });
    return this.codeOf(
      type,
      literals.reduce((text, literal) => text.replace(literal.getText(), "{ … }"), type.getText()),
    ).text;
  }

  /** @param {Item} item @param {Node} node */
  addFunction(item, node) {
    const parameters = [...node.parameters].map(({ name, type, questionToken, dotDotDotToken }) => {
      const label = name.kind === SyntaxKind.ObjectBindingPattern ? "options" : name.getText();
      return `${dotDotDotToken ? "..." : ""}${label}${questionToken ? "?" : ""}: ${this.partOf(item, label, type)}`;
    });
    const generics = [...(node.typeParameters ?? [])].map((parameter) => parameter.getText()).join(", ");
    const [start, end] = [
      `function ${item.name}${generics && `<${generics}>`}(`,
      `): ${this.partOf(item, "result", node.type)}`,
    ];
    const line = start + parameters.join(", ") + end;
    const text = line.length <= WIDTH ? line : [start, ...parameters.map((one) => `  ${one},`), end].join("\n");
    item.signatures.push({ ...this.codeOf(node), text });
  }

  /** @param {TsSymbol} symbol @returns {Item} */
  itemOf(symbol) {
    const known = this.items.get(symbol.id);
    if (known) return known;
    const nodes = this.declarationsOf(symbol);
    const comments = nodes.map(commentOf);
    /** @type {Item} */
    const item = {
      ...{ id: symbol.id, name: symbol.name, kind: "type", signatures: [], shapes: [] },
      comment: [...new Set(comments.flatMap(({ comment }) => comment || []))].join("\n\n"),
      examples: comments.flatMap(({ examples }) => examples),
    };
    this.items.set(symbol.id, item);
    if (symbol.flags & SymbolFlags.Function) {
      item.kind = "function";
      for (const node of nodes) this.addFunction(item, node);
    } else if (symbol.flags & SymbolFlags.Variable) {
      item.kind = "constant";
      item.signatures.push(this.codeOf(nodes[0], `const ${nodes[0].getText().replace(/ = ["`].*/s, ": string")}`));
    } else {
      if (symbol.flags & SymbolFlags.Class) item.kind = "class";
      const [{ type: aliased, typeParameters }] = nodes;
      // A choice between named types is clearer as it is written than as a table of all their fields.
      const isUnion = aliased?.kind === SyntaxKind.UnionType;
      const isChoice = isUnion && !aliased.getText().includes("{");
      const fields = isChoice ? [] : this.fieldsOf(this.checker.getDeclaredTypeOfSymbol(symbol));
      if (fields.length > 0) item.shapes.push({ of: "", fields });
      if (aliased && (fields.length === 0 || isUnion || typeParameters)) item.signatures.push(this.codeOf(nodes[0]));
      // Calls and constructors.
      const unnamed = nodes.flatMap(({ members }) => [...(members ?? [])]).filter(({ name }) => !name);
      item.signatures.push(...unnamed.map((member) => this.codeOf(member)));
    }
    return item;
  }

  /** @param {string} file */
  exportsOf(file) {
    const source = this.project.program.getSourceFile(file);
    const module = source && this.checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} declares no module. Build the package first.`);
    return this.checker.getExportsOfModule(module).map((symbol) => this.itemOf(this.resolved(symbol)));
  }
}

/** Every entry of package.json, with what it exports. @returns {Entry[]} */
export function readEntries() {
  const { name, exports } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  const entries = Object.entries(exports).map(([path, target]) => ({
    name: name + path.slice(1),
    file: join(ROOT, target.types ?? target.replace(/\.js$/, ".d.ts")),
    isModule: (target.default ?? target).endsWith(".js"),
  }));
  const files = entries.flatMap(({ file, isModule }) => (isModule ? [file] : []));
  mkdirSync(dirname(CONFIG), { recursive: true });
  writeFileSync(CONFIG, JSON.stringify({ files, compilerOptions: { module: "nodenext", lib: ["es2023"], types: [] } }));
  const api = new API({ cwd: ROOT });
  try {
    const reader = new Reader(api.updateSnapshot({ openProjects: [CONFIG] }).getProjects()[0]);
    return entries.map(({ name, file, isModule }) => ({
      name,
      file,
      items: isModule ? reader.exportsOf(file) : undefined,
    }));
  } finally {
    api.close();
  }
}
