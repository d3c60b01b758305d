// Refuses to write one file twice, or over an input.
import { lstatSync, readlinkSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Command } from "commander";
import { SelectBestError } from "../../index.js";
import { badUsage } from "../errors.js";

/** The flags whose files are written. Every other `<file>` or `<module>` is read. */
const WRITTEN = ["report", "log", "checkpoint"];
const NAMES_A_FILE = /<(file|module)\b/;

/** The same for all paths to one file, whether or not it is there yet. A device, such as /dev/null, has none. */
function identityOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (stats) return stats.isFile() ? `${stats.dev} ${stats.ino}` : undefined;
    const folder = realpathSync(dirname(path));
    if (lstatSync(path, { throwIfNoEntry: false })) return identityOf(resolve(folder, readlinkSync(path)));
    const target = join(folder, basename(path));
    return process.platform === "darwin" || process.platform === "win32" ? target.toLowerCase() : target;
  } catch {
    // Opening it will give the error.
    return undefined;
  }
}

export function refuseOverlap(command: Command, cwd: string): void {
  const flagged = command.options
    .filter(({ flags }) => NAMES_A_FILE.test(flags))
    .map((option) => ({ name: option.attributeName(), path: command.getOptionValue(option.attributeName()) }));
  const listed = command.registeredArguments.flatMap((argument, n) =>
    /^files?$/.test(argument.name()) ? [command.processedArgs[n]].flat().map((path) => ({ name: "", path })) : [],
  );
  const files = [...flagged, ...listed]
    .filter(({ path }) => typeof path === "string")
    .map((file) => ({ ...file, identity: identityOf(resolve(cwd, file.path)) }));
  for (const name of WRITTEN) {
    const own = files.find((file) => file.name === name);
    const other = own?.identity && files.find((file) => file !== own && file.identity === own.identity);
    if (!other) continue;
    const message = `\`${name}\` must be a file of its own, but ${other.path} is also ${other.name ? `\`${other.name}\`` : "the input"}.`;
    // The exit code is that of any other file that holds no checkpoint.
    throw name === "checkpoint" ? new SelectBestError("invalid-checkpoint", message) : badUsage(message);
  }
}
