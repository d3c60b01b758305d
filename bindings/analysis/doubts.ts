// Words for what the observations show against a procedure's assumptions.
import { type Diagnostic, type DiagnosticCode, diagnostic } from "../diagnostics.js";
import type { Finding } from "../wasm/shape.js";

const rounded = (x: number, digits: number): number => Number(x.toPrecision(digits));

/** What was seen, as a sentence without its stop. `label` gives what follows the word "alternative". */
function describeFinding({ kind, index, rival, size }: Finding, label: (index: number) => string): string {
  const whose = index < 0 ? "The outputs" : `The outputs of alternative ${label(index)}`;
  const between = `The differences between ${index < 0 ? "the alternatives" : `alternatives ${label(index)} and ${label(rival)}`}`;
  switch (kind) {
    case "binary":
      return `${whose} are all 0 or 1`;
    case "fewValues":
      return `${whose} take only ${size} distinct values`;
    case "skew":
      return `${whose} are skewed (their skewness is ${rounded(size, 2)})`;
    case "outlier":
      return `${whose} have outliers, such as ${rounded(size, 6)}`;
    case "loneOutlier":
      return `${whose} have outliers that the others lack, such as ${rounded(size, 6)}`;
    case "streaks":
      return `${between} come in streaks (each has a correlation of ${rounded(size, 2)} with one soon after)`;
    case "trend":
      return `${between} change along the way, near observation ${size}`;
    case "skewedDifferences":
      return `${between} are skewed (their skewness is ${rounded(size, 2)})`;
  }
}

const CODES: Readonly<Record<Finding["kind"], DiagnosticCode>> = {
  binary: "binary",
  fewValues: "few-values",
  skew: "skewed",
  outlier: "outliers",
  loneOutlier: "outliers",
  streaks: "dependent",
  trend: "dependent",
  skewedDifferences: "skewed",
};

/** A finding as a warning that takes away the proof. `rest` follows the words for what was seen. */
export function doubtOf(finding: Finding, label: (index: number) => string, rest: string): Diagnostic {
  const { kind, index, rival } = finding;
  const facts = { doubt: true, ...(index >= 0 && { index }), ...(rival >= 0 && { rival }) };
  return diagnostic(CODES[kind], describeFinding(finding, label) + rest, facts);
}

/** What to use in place of a method for normal outputs, as the end of a sentence. */
export function remedyFor(kind: Finding["kind"] | "zero-variance"): string {
  if (kind === "binary") return "`procedure` 'betting', which is proven for 0/1 outputs.";
  if (kind === "skew") return "`procedure` 'betting', which allows for skew that the alternatives share.";
  return "`procedure` 'betting', with a `range` if the outputs have bounds.";
}
