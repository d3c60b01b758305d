// Each program that we start leads a session of its own. So a terminal's Ctrl-C does not reach it, and all that it
// starts can be ended with it. Windows has no sessions, and itself ends our children when we end.
import { spawn } from "node:child_process";
import { readdirSync, readFileSync, readlinkSync } from "node:fs";
import type { Writable } from "node:stream";

/** The `detached` option that starts a session. */
export const OWN_SESSION: boolean = process.platform !== "win32";

/** Reads lists of sessions, and ends the last when its input ends: that is, however this process has ended. */
const REAPER = `
while read -r line; do ids=$line; done
[ -n "$ids" ] || exit
for id in $ids; do kill -9 "-$id"; done
for file in /proc/[0-9]*/stat; do
  read -r stat < "$file" || continue
  set -- \${stat##*) }
  case " $ids " in *" $4 "*) kill -9 "\${stat%% *}"; esac
done`;
/** Milliseconds between looks for sessions that have emptied, whose ids the system may give to others. */
const SWEEP = 500;

/** Each by its leader's process id, with what started it. */
const sessions = new Map<number, object | undefined>();
let reaper: Writable | undefined;

/** Whether there was anything to signal. */
function send(target: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(target, signal);
  } catch {
    return false;
  }
}

/** What `read` finds under /proc, which only Linux has, and from which a process may vanish at any moment. */
function fromProc<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Unlike a process group, this includes what a wrapper such as `timeout` runs. */
function membersOf(ids: readonly number[]): number[] {
  const pids = (fromProc(() => readdirSync("/proc")) ?? []).map(Number).filter(Boolean);
  return pids.filter((pid) => {
    const stat = fromProc(() => readFileSync(`/proc/${pid}/stat`, "latin1")) ?? "";
    const [, , , session] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return ids.includes(Number(session));
  });
}

/** Each member of a session, with the pipe that it reads if it is a filter, and what it writes to. */
function plumbingOf(id: number): { pid: number; input: string | undefined; outputs: (string | undefined)[] }[] {
  return membersOf([id]).map((pid) => {
    const [input, ...outputs] = [0, 1, 2].map((stream) => fromProc(() => readlinkSync(`/proc/${pid}/fd/${stream}`)));
    return { pid, input: input?.startsWith("pipe:") ? input : undefined, outputs };
  });
}

/** Whether the session has a filter whose input none of the others still writes, and which should therefore end. */
export function hasFinishingFilter(id: number): boolean {
  const members = plumbingOf(id);
  const written = new Set(members.flatMap(({ outputs }) => outputs));
  return members.some(({ input }) => input !== undefined && !written.has(input));
}

/** Ends all but the filters, which then give up what they hold. Returns whether there are any. */
export function killAllButFilters(id: number): boolean {
  const members = plumbingOf(id);
  for (const { pid, input } of members) if (input === undefined) send(pid, "SIGKILL");
  return members.some(({ input }) => input !== undefined);
}

function tellReaper(): void {
  reaper?.write(`${[...sessions.keys()].join(" ")}\n`);
}

/** Call it before starting a program, which then goes unwatched only until `adopt`. */
export function startReaper(): void {
  if (reaper || !OWN_SESSION) return;
  const shell = spawn("/bin/sh", ["-c", REAPER], { detached: true, stdio: ["pipe", "ignore", "ignore"], cwd: "/" });
  // Without a shell, only a kill of this process leaves programs behind.
  shell.on("error", () => {}).unref();
  reaper = shell.stdin?.on("error", () => {});
  setInterval(() => [...sessions.keys()].forEach(forgetIfEmpty), SWEEP).unref();
}

/** Makes sure that the session does not outlive this process. */
export function adopt(id: number, owner?: object): void {
  if (sessions.size === 0) process.once("exit", killAll);
  sessions.set(id, owner);
  tellReaper();
}

function forget(id: number): void {
  if (sessions.delete(id)) tellReaper();
  if (sessions.size === 0) process.off("exit", killAll);
}

export function forgetIfEmpty(id: number): void {
  if (!send(OWN_SESSION ? -id : id, 0)) forget(id);
}

export function signalSessions(ids: readonly number[], signal: NodeJS.Signals): void {
  if (ids.length === 0) return;
  for (const id of ids) send(OWN_SESSION ? -id : id, signal);
  for (const pid of membersOf(ids)) send(pid, signal);
}

/** Ends every process in these sessions. */
export function kill(...ids: number[]): void {
  signalSessions(ids, "SIGKILL");
  ids.forEach(forget);
}

export function killOwnedBy(owner: object): void {
  kill(...[...sessions.keys()].filter((id) => sessions.get(id) === owner));
}

function killAll(): void {
  kill(...sessions.keys());
}
