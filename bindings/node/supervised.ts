// Carries out a job in a process of its own, and keeps its standings in case that process dies.
import { type Diagnostic, failure, SelectBestError } from "../diagnostics.js";
import { standingsAfter } from "../simulators/standings.js";
import { supervise } from "../simulators/supervision.js";
import type { RunStandings } from "./carry-out.js";
import { carrying, type PackedError, unpacked } from "./errors.js";
import type { Job } from "./job.js";
import { type Listeners, reactingTo } from "./listeners.js";
import type { RunProgress } from "./types.js";

export type SupervisedJob = Job & { tellsProgress: boolean };
export type RunNews = { standings?: Omit<RunStandings, "names">; notice?: Diagnostic; progress?: RunProgress };
export type RunReply = { result: RunStandings } | { error: PackedError };

export async function carryOutSupervised(
  job: Job,
  { signal, onNotice, onProgress }: Listeners,
  { divertOutput, killSignal }: { divertOutput?: boolean; killSignal?: AbortSignal },
): Promise<RunStandings> {
  let latest: RunNews["standings"];
  const child = supervise<SupervisedJob, RunNews, RunReply>(
    new URL("./run-supervised.js", import.meta.url),
    { ...job, cwd: undefined, tellsProgress: onProgress !== undefined },
    {
      cwd: job.cwd,
      divertOutput,
      onNews({ standings, notice, progress }) {
        latest = standings ?? latest;
        if (notice) onNotice?.(notice);
        if (progress) onProgress?.(progress);
      },
    },
  );
  let reply: RunReply;
  try {
    reply = await reactingTo(signal, child.interrupt, () => reactingTo(killSignal, child.kill, () => child.reply));
  } catch (thrown) {
    if (!(thrown instanceof SelectBestError)) throw thrown;
    const error = killSignal?.aborted ? failure("aborted", "The run was aborted.") : thrown;
    const outcome = latest && standingsAfter(error.code, { ...latest, names: job.names });
    throw carrying(error, { outcome, seed: latest?.seed });
  }
  if ("error" in reply) throw unpacked(reply.error);
  return reply.result;
}
