import { killOwnedBy } from "./sessions.js";

/** Where one run's programs start. It ends them, and leaves alone those of other runs in this process. */
export class Launcher {
  /** Reading `process.env` anew for every child is a tenth of what starting one costs. */
  readonly env: NodeJS.ProcessEnv = { ...process.env };

  constructor(readonly cwd?: string) {}

  killAll(): void {
    killOwnedBy(this);
  }
}
