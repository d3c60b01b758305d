// Commands with {placeholders}. A value stays inside its one argument, and is never read as a shell's syntax.
import { show } from "../diagnostics.js";
import { invalid } from "../validate.js";

export type Values = Readonly<Record<string, string>>;

/** `{{name}}` is the text `{name}`. */
const BRACES = /\{\{([^{}]+)\}\}|(\$?)\{([^{}]+)\}/g;
const IDENTIFIER = /^(item\.)?\p{L}[\p{L}\p{N}_-]*$/u;

/** The placeholders in a text. Other braces stay as they are, as awk and JSON need, unless they look like a misspelt one. */
export function placeholdersIn(text: string, known: readonly string[], what: string): string[] {
  return [...text.matchAll(BRACES)].flatMap(([, , dollar, name]) => {
    if (known.includes(name)) return [name];
    if (name === undefined || dollar || !IDENTIFIER.test(name)) return [];
    const choices =
      known.length > 0
        ? `The placeholders are ${known
            .slice(0, 20)
            .map((field) => `{${field}}`)
            .join(", ")}.`
        : "There are no placeholders.";
    throw invalid(
      `${what} has ${show(`{${name}}`)}, which names nothing. ${choices} For the text itself, write {{${name}}}.`,
    );
  });
}

/** One pass, so that braces within a value stay text. `render` is also told where the placeholder stands. */
export function fill(
  text: string,
  values: Values,
  render = (name: string, _at: number): string => values[name],
): string {
  return text.replace(BRACES, (whole, literal?: string, dollar?: string, name?: string, at?: number) => {
    if (literal !== undefined)
      return IDENTIFIER.test(literal) || Object.hasOwn(values, literal) ? `{${literal}}` : whole;
    return Object.hasOwn(values, name as string) ? dollar + render(name as string, at as number) : whole;
  });
}

/** The quote that is open at the end of a piece of a POSIX shell's command. */
function openQuote(text: string): string {
  return text.replace(/\\.|'[^']*'|"(?:[^"\\]|\\.)*"|[^'"\\]+|(['"])[\s\S]*/gs, "$1");
}

/** For a shell, values travel in variables of the environment, which it expands without parsing them. */
export function fillForShell(text: string, values: Values): { line: string; variables: Values } {
  const variables: Record<string, string> = {};
  const line = fill(text, values, (name, at) => {
    const variable = `SELECT_BEST_${Object.keys(variables).length}`;
    variables[variable] = values[name];
    const quote = openQuote(text.slice(0, at));
    if (process.platform === "win32") return quote === '"' ? `%${variable}%` : `"%${variable}%"`;
    const reference = `\${${variable}}`;
    return quote === '"' ? reference : `${quote}"${reference}"${quote}`;
  });
  return { line, variables };
}

/** A test item's `{item}`, and each `{item.field}`. A row with one field is that field's value. */
export function valuesOfItem(item: unknown): Values {
  const isRow = typeof item === "object" && item !== null && !Array.isArray(item);
  const fields = isRow ? Object.entries(valuesOf(item)) : [];
  const whole = fields.length === 1 ? fields[0][1] : typeof item === "string" ? item : JSON.stringify(item);
  return { item: whole, ...Object.fromEntries(fields.map(([name, text]) => [`item.${name}`, text])) };
}

/** An alternative's fields as text. One that is no object is `{alternative}`. */
export function valuesOf(alternative: unknown): Values {
  const text = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  if (typeof alternative !== "object" || alternative === null || Array.isArray(alternative))
    return { alternative: text(alternative) };
  return Object.fromEntries(Object.entries(alternative).map(([name, value]) => [name, text(value)]));
}
