import type { Option } from "commander";

/** The values of these flags, as the library's options of the same names. */
export function valuesOf(options: readonly Option[], flags: object): Record<string, unknown> {
  const names = options.map((option) => option.attributeName());
  return Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name)));
}
