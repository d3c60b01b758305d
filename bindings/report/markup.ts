// HTML in which everything that is filled in stays text, unless it was itself made here. Control and direction
// characters are made visible, as in a terminal.
import { printableLines } from "../tables/safe-text.js";

export class Markup {
  constructor(readonly text: string) {}
}

type Content = Markup | string | number | boolean | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(render).join("");
  return printableLines(String(content ?? "")).replace(/[&<>"']/g, (c) => `&#${c.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, n) => part + render(contents[n])).join(""));
}
