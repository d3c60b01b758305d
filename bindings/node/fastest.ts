// Times commands in rounds, until the fastest is known.
import { type Diagnostic, diagnostic, show } from "../diagnostics.js";
import { constraintsFrom } from "../options/constraints.js";
import type { Observation, Outcome } from "../options/types.js";
import { runStep, type TimedCommand, timeCommand, timedCommands } from "../simulators/timed.js";
import { combinationsOf } from "../tables/combinations.js";
import { TIME } from "../timing/race.js";
import { fieldsOf, flag, invalid, stringsFrom } from "../validate.js";
import { PROCESS_OPTIONS, TimedProcesses } from "./timed-processes.js";
import type { FastestOptions, FastestResult } from "./types.js";

const OPTIONS = ["commands", "name", "prepare", "cleanup", "grid", "shell", "constraints", ...PROCESS_OPTIONS];
/** If starting its process is more than this share of the fastest one's time, the user is told. */
const MUCH_STARTING = 0.5;

/** An option's text for each command. One step serves all the commands, but one name does not. */
function forEach(options: FastestOptions, option: "name" | "prepare" | "cleanup", count: number): string[] {
  const given = options[option];
  if (given === undefined) return [];
  const texts = stringsFrom(option, typeof given === "string" ? [given] : given);
  if (texts.length === count) return texts;
  if (texts.length === 1 && option !== "name") return Array(count).fill(texts[0]);
  const choices = `${option === "name" ? "" : "once for all, or "}once for each command, in their order`;
  throw invalid(`Give \`${option}\` ${choices}; got ${texts.length} for ${count} commands.`);
}

function commandsFrom(options: FastestOptions): TimedCommand[] {
  const { grid, shell } = options;
  const commands = stringsFrom("commands", options.commands);
  const [names, prepares, cleanups] = (["name", "prepare", "cleanup"] as const).map((option) =>
    forEach(options, option, commands.length),
  );
  if (names.includes("")) throw invalid("`name` must not be empty.");
  const texts = commands.map((command, n) => ({ command, name: names[n], prepare: prepares[n], cleanup: cleanups[n] }));
  const settings = grid === undefined ? [{}] : combinationsOf(stringsFrom("grid", grid)).texts;
  const all = timedCommands(texts, settings, flag("shell", shell) ?? false);
  if (all.length < 2)
    throw invalid("Give at least two commands, each in quotes; or one with a `grid`; or a JavaScript module's path.");
  return all;
}

function metricsFrom({ constraints }: FastestOptions): string[] {
  const metrics = [...new Set(constraintsFrom(constraints)?.map(({ metric }) => metric))];
  if (metrics.includes(TIME))
    throw invalid(
      `\`constraints\` is for a number that the command prints. Give that another name than ${show(TIME)}.`,
    );
  return metrics;
}

/** `totals` has, by index, the total seconds that its runs took to start, and the total that they took in all. */
function ofQuickCommands({ estimates, bestIndex }: Outcome, totals: readonly [number, number][]): Diagnostic[] {
  const [part, whole] = totals[bestIndex];
  if (estimates[bestIndex].count === 0 || !(part > MUCH_STARTING * whole)) return [];
  const message = `These times include starting a process, which is ${Math.round((100 * part) / whole)}% of the fastest one's. So the ratios understate the commands' own. Give the commands more work, if that matters.`;
  return [diagnostic("quick-commands", message)];
}

/**
 * Names the fastest of some commands, or one within 2% of it, and stops as soon as it knows.
 *
 * @example
 * const { names, bestIndex } = await fastestCommand({ commands: ["gzip -c data.csv", "zstd -c data.csv"] });
 */
export async function fastestCommand(options: FastestOptions): Promise<FastestResult> {
  const processes = new TimedProcesses(fieldsOf(options, "fastestCommand", OPTIONS));
  const { launcher, tidier, timeout } = processes;
  const commands = commandsFrom(options);
  const wanted = metricsFrom(options);
  const totals = commands.map((): [number, number] => [0, 0]);

  async function measure(index: number, hint: (text: string) => void): Promise<Observation> {
    const command = commands[index];
    let observation: Observation = NaN;
    try {
      await runStep(command, "prepare", timeout, launcher);
      if (!processes.isOver) {
        const { seconds, starting, metrics } = await timeCommand(command, wanted, { timeout, launcher, hint });
        totals[index] = [totals[index][0] + starting, totals[index][1] + seconds];
        observation = metrics ? { ...metrics, [TIME]: seconds } : seconds;
      }
    } catch (error) {
      // The first failure is the one to tell of.
      await runStep(command, "cleanup", timeout, tidier).catch(() => {});
      throw error;
    }
    await runStep(command, "cleanup", timeout, tidier);
    return observation;
  }

  const names = commands.map(({ name }) => name);
  const advice = `Run it by itself to see why${options.shell ? "" : " (wildcards and pipes need `shell`)"}`;
  const remarks = (outcome: Outcome): Diagnostic[] => ofQuickCommands(outcome, totals);
  return processes.race({ names, timed: "commands", measure, remarks, advice }, 1);
}
