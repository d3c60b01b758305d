// The process in which `runSelection` loads a simulator module.
import { beSupervised } from "../simulators/supervision.js";
import { carryOut } from "./carry-out.js";
import { packed } from "./errors.js";
import type { RunNews, RunReply, SupervisedJob } from "./supervised.js";

const { job, signal, tell, finish } = await beSupervised<SupervisedJob, RunNews, RunReply>();
try {
  const result = await carryOut(job, {
    signal,
    onStandings: (standings) => tell({ standings }),
    onNotice: (notice) => tell({ notice }),
    onProgress: job.tellsProgress ? (progress) => tell({ progress }) : undefined,
    // A module prints for itself.
    onOutput: () => {},
  });
  finish({ result });
} catch (error) {
  finish({ error: packed(error) });
}
