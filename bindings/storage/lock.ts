import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Gives up a claim. */
export type Release = () => void;

/** Resolves to nothing if the address is in use. A host that allows no sockets gets no lock. */
function listen(address: string): Promise<Release | undefined> {
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy()).unref();
    const release = (): void => void server.close();
    server.on("error", ({ code }: NodeJS.ErrnoException) => resolve(code === "EADDRINUSE" ? undefined : release));
    server.listen(address, () => resolve(release));
  });
}

function isAnswered(address: string): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect(address, () => resolve(Boolean(socket.destroy()))).on("error", () => resolve(false));
  });
}

/**
 * Claims a path among this machine's processes until it is released. Returns nothing if another has it. The claim is
 * a local socket, which the system frees however the process ends: a lock file would outlive a kill.
 */
export async function claim(path: string): Promise<Release | undefined> {
  const name = `select-best-${createHash("sha256").update(path).digest("hex").slice(0, 24)}`;
  const unlisted = { linux: `\0${name}`, win32: `\\\\.\\pipe\\${name}` }[process.platform as string];
  const address = unlisted ?? join(tmpdir(), name);
  const release = await listen(address);
  if (release || unlisted || (await isAnswered(address))) return release;
  rmSync(address, { force: true });
  return listen(address);
}
