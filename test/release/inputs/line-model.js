// Answers from the request's fields alone. With an argument, it presses Ctrl-C on its parent instead.
import { createInterface } from "node:readline";

for await (const line of createInterface({ input: process.stdin })) {
  const { alternative, index, replication, seed } = JSON.parse(line);
  const noise = (seed % 256) + ((seed >>> 8) % 256) + ((seed >>> 16) % 256) + (seed >>> 24);
  if (process.argv[2]) process.kill(process.ppid, "SIGINT");
  else console.log(alternative.mean + noise / 128 + (index + replication) / 1024);
}
