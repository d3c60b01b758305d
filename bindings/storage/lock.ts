import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Resolves to the error's code, or to nothing once listening. */
function listen(address: string): Promise<string | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    server.on("error", (error: NodeJS.ErrnoException) => resolve(error.code)).listen(address, () => resolve(undefined));
  });
}

function isAnswered(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address, () => resolve(Boolean(socket.destroy()))).on("error", () => resolve(false));
  });
}

/**
 * Claims a path among this machine's processes until this one ends. Returns false if another has it. The claim is a
 * local socket, which the system frees however the process ends: a lock file would outlive a kill.
 */
export async function claim(path: string): Promise<boolean> {
  const name = `select-best-${createHash("sha256").update(path).digest("hex").slice(0, 24)}`;
  const unlisted = { linux: `\0${name}`, win32: `\\\\.\\pipe\\${name}` }[process.platform as string];
  const address = unlisted ?? join(tmpdir(), name);
  // A host that allows no sockets gets no lock.
  if ((await listen(address)) !== "EADDRINUSE") return true;
  if (unlisted || (await isAnswered(address))) return false;
  rmSync(address, { force: true });
  return (await listen(address)) !== "EADDRINUSE";
}
