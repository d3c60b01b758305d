// The process in which `run` loads a simulator module.
import { beSupervised } from "../simulators/supervision.js";
import { carryOut, type Job } from "./run-job.js";

const { job, signal, tell, finish } = await beSupervised<Job>();
finish(await carryOut(job, signal, tell));
