// The reference of functions and types. Each export and each field is described once, and linked to from elsewhere.
import { readEntries } from "./declarations.js";
import { anchorOf, block, code, page, prose, table } from "./markdown.js";

/**
 * @typedef {import("./declarations.js").Item} Item
 * @typedef {import("./declarations.js").Field} Field
 * @typedef {import("./declarations.js").Code} Code
 */

/** @param {Item[]} items */
const inOrder = (items) =>
  items.toSorted((a, b) => Number(a.kind === "type") - Number(b.kind === "type") || a.name.localeCompare(b.name, "en"));

/** @param {Item} item */
const fieldsOf = ({ shapes }) => shapes.flatMap(({ fields }) => fields);

/** Breaks a long choice of strings into lines. @param {string} text */
const wrapped = (text) => (/^type \w+ = "/.test(text) ? text.replace(/(?=.{101})(.{1,100}") \|/g, "$1\n  |") : text);

/** A comment's mention of a page of the manual becomes a link. @param {string} comment */
const explained = (comment) => prose(comment).replace(/\bdocs\/([\w-]+\.md)/g, "[$1]($1)");

/** Those given, and then every type that they lead to. @param {Item[]} exported */
function withUsedTypes(exported) {
  const all = new Set(exported);
  for (const item of all)
    for (const { uses } of [...item.signatures, ...fieldsOf(item).map(({ type }) => type)])
      for (const used of uses) all.add(used);
  return [...all];
}

class Writer {
  /** @type {Map<Item, string>} */
  headings = new Map();
  /** Where each field is described: with the type that declares it, or else with the first that inherits it. @type {Map<string, Item>} */
  homes = new Map();

  /** @param {Item[]} items All that the page has, in its order. */
  constructor(items) {
    for (const item of items) {
      // Anchors ignore case, so `plan` and `Plan` need more to tell them apart.
      let heading = item.kind === "type" ? `Type ${code(item.name)}` : code(item.name);
      while ([...this.headings.values()].some((other) => anchorOf(other) === anchorOf(heading)))
        heading += " (another)";
      this.headings.set(item, heading);
      for (const { id, owner } of fieldsOf(item))
        if (owner === item.id || !this.homes.has(id)) this.homes.set(id, item);
    }
  }

  /** @param {Item} item */
  link = (item) => `[${code(item.name)}](${anchorOf(String(this.headings.get(item)))})`;

  /** A type, with a link for each of ours that it names. @param {Code} type */
  linked({ text, uses }) {
    const alone = uses.find(({ name }) => name === text);
    if (alone) return this.link(alone);
    return code(text) + (uses.length > 0 ? ` (see ${uses.map(this.link).join(", ")})` : "");
  }

  /** @param {Item} item @param {Item["shapes"][number]} shape */
  shapeOf(item, { of, fields }) {
    /** @param {Field} field */
    const nameOf = ({ name, isOptional }) => code(name + (isOptional ? "?" : ""));
    /** @param {Item | undefined} home */
    const at = (home) => fields.filter(({ id }) => this.homes.get(id) === home);
    const rows = at(item).map((field) => [nameOf(field), this.linked(field.type), explained(field.comment)]);
    const others = [...new Set(fields.flatMap(({ id }) => this.homes.get(id) ?? []))].filter((home) => home !== item);
    return [
      rows.length > 0 ? table([of ? `field of ${code(of)}` : "field", "type", "meaning"], rows) : "",
      ...others.map((home) => `As in ${this.link(home)}: ${[...new Set(at(home).map(nameOf))].join(", ")}.`),
    ];
  }

  /** @param {Item} item */
  sectionOf = (item) => {
    const { signatures, comment, shapes, examples } = item;
    const uses = [...new Set(signatures.flatMap((signature) => signature.uses))].filter((used) => used !== item);
    return [
      `### ${this.headings.get(item)}`,
      explained(comment),
      signatures.length > 0 ? block("ts", signatures.map(({ text }) => wrapped(text)).join("\n")) : "",
      uses.length > 0 ? `See ${uses.map(this.link).join(", ")}.` : "",
      ...shapes.flatMap((shape) => this.shapeOf(item, shape)),
      ...examples.flatMap((example) => ["For example:", block("ts", example)]),
    ];
  };
}

export function functionsPage() {
  const entries = readEntries().map((entry) => ({ ...entry, items: entry.items && inOrder(entry.items) }));
  const exported = [...new Set(entries.flatMap(({ items }) => items ?? []))];
  const hidden = inOrder(withUsedTypes(exported).slice(exported.length));
  const writer = new Writer([...exported, ...hidden]);
  const written = new Set();
  const contents = [];
  const sections = [];
  for (const { name, file, items } of entries) {
    const twin = entries.find((other) => other.file === file && other.name !== name && written.has(other.name));
    written.add(name);
    if (!items || twin) {
      contents.push([code(name), items ? `The same as ${code(String(twin?.name))}` : "The file itself"]);
      continue;
    }
    const [own, shared] = [items.filter((item) => !written.has(item)), items.filter((item) => written.has(item))];
    for (const item of own) written.add(item);
    const values = items.filter(({ kind }) => kind !== "type");
    contents.push([`[${code(name)}](${anchorOf(`From ${name}`)})`, values.map(writer.link).join(", ")]);
    const also = shared.length > 0 ? `It also exports ${shared.map(writer.link).join(", ")}.` : "";
    sections.push(`## From ${code(name)}`, also, ...own.flatMap(writer.sectionOf));
  }
  return page("Functions and types", [
    "Every export of every entry. A field with `?` may be absent. [Library](library.md) says how they work together.",
    table(["import from", "what it has"], contents),
    ...sections,
    "## Other types",
    "These appear above, but cannot be imported by name.",
    ...hidden.flatMap(writer.sectionOf),
  ]);
}
