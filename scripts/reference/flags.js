// The reference of commands and flags, from the same definitions as --help.
import { anchorOf, block, code, page, prose, table } from "./markdown.js";

/** @typedef {import("commander").Command} Command */

/** @param {string} text */
const sentence = (text) => prose(text.replace(/^[a-z]/, (first) => first.toUpperCase()).replace(/[^.]$/, "$&."));

/** What the help prints below the flags, such as an example. @param {Command} command */
function closingOf(command) {
  let printed = "";
  command.configureOutput({
    writeOut: (text) => {
      printed += text;
    },
  });
  command.outputHelp();
  return printed.slice(command.helpInformation().length).trim();
}

/** A table for each group of flags, by its heading. @param {Command} command */
function groupsOf(command) {
  const help = command.createHelp();
  const options = help.visibleOptions(command).filter(({ long }) => long !== "--help");
  const headings = new Set(options.map(({ helpGroupHeading }) => helpGroupHeading));
  return [...headings].map((heading) => {
    const own = options.filter(({ helpGroupHeading }) => helpGroupHeading === heading);
    const rows = own.map((option) => [
      code(option.flags),
      (option.mandatory ? "Required: " : "") + prose(help.optionDescription(option)),
    ]);
    return { heading: heading ?? "Flags:", names: own.map(({ long }) => code(String(long))), rows };
  });
}

/** @param {Command} command @param {Map<string, string>} shown For each table so far, the command that has it. */
function sectionOf(command, shown) {
  const name = command.name();
  const groups = groupsOf(command).flatMap(({ heading, names, rows }) => {
    const text = table(["flag", "meaning"], rows);
    const first = shown.get(text);
    if (first) return [`**${heading}** ${names.join(", ")}, as for [${code(first)}](${anchorOf(first)}).`];
    shown.set(text, name);
    return [`**${heading}**`, text];
  });
  const given = command.registeredArguments.filter(({ description }) => description);
  const closing = closingOf(command);
  return [
    `## ${code(name)}`,
    sentence(command.description()),
    block("text", [`select-best ${name} ${command.usage()}`, closing].filter(Boolean).join("\n\n")),
    ...given.map((argument) => `${code(argument.name())}: ${prose(argument.description)}`),
    ...groups,
  ];
}

export async function flagsPage() {
  const { wholeProgram } = await import(new URL("../../dist/cli/program.js", import.meta.url).href);
  /** @type {Command} */
  const { commands } = await wholeProgram({ cwd: ".", stdout: {}, stderr: {} });
  const shown = new Map();
  const jobs = commands.map((one) => [`[${code(one.name())}](${anchorOf(one.name())})`, sentence(one.description())]);
  return page("Commands and flags", [
    "Every command, with its flags. `--help` prints the same. [Command line](command-line.md) says what they all share.",
    table(["command", "job"], jobs),
    ...commands.flatMap((command) => sectionOf(command, shown)),
  ]);
}
