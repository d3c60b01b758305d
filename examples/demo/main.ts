import { threadRunner } from "select-best/threads";
import { compare } from "./compare.ts";
import { acceptFiles, recommendFromData, screenData } from "./data.ts";
import { panel } from "./panel.ts";
import { watch } from "./watch.ts";

const runner = threadRunner();
const dataForm = panel("screen", screenData);
acceptFiles(dataForm);
panel("compare", (job) => compare(job, runner));
panel("recommend", (job) => recommendFromData(job, new FormData(dataForm), runner));
panel("watch", watch).requestSubmit();
