// The little Markdown that the reference needs.

/** Code that may itself hold backticks. @param {string} text */
export const code = (text) => (text.includes("`") ? `\`\` ${text} \`\`` : `\`${text}\``);

/** @param {string} language @param {string} text */
export const block = (language, text) => `\`\`\`${language}\n${text}\n\`\`\``;

/** Keeps plain words from being taken for HTML or emphasis. Code in backticks stays. @param {string} text */
export const prose = (text) => text.replace(/`[^`]*`|[<*]/g, (found) => (found.length > 1 ? found : `\\${found}`));

/** The columns are not aligned, so that a change to one row is a change to one line. @param {string[]} head @param {string[][]} rows */
export function table(head, rows) {
  /** @param {string[]} cells */
  const line = (cells) => `| ${cells.map((cell) => cell.replace(/\s+/g, " ").replaceAll("|", "\\|")).join(" | ")} |`;
  return [head, head.map(() => "---"), ...rows].map(line).join("\n");
}

/** The anchor that GitHub gives a heading. @param {string} heading */
export const anchorOf = (heading) =>
  `#${heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-")}`;

/** @param {string} title @param {string[]} paragraphs */
export function page(title, paragraphs) {
  const notice = "<!-- Written from the source by `npm run reference`. Change the source, not this page. -->";
  return `${[`# ${title}`, notice, ...paragraphs.filter(Boolean)].join("\n\n")}\n`;
}
