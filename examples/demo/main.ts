import { REPORT_STYLE } from "select-best/report";
import { threadRunner } from "select-best/threads";
import { compare } from "./compare.ts";
import { acceptFiles, rankData, recommendFromData } from "./data.ts";
import { element } from "./dom.ts";
import { panel } from "./panel.ts";
import { watch } from "./watch.ts";

document.head.append(element("style", {}, REPORT_STYLE));
const runner = threadRunner();
const dataForm = panel("screen", rankData);
acceptFiles(dataForm);
dataForm.requestSubmit();
panel("compare", (job) => compare(job, runner));
panel("recommend", (job) => recommendFromData(job, new FormData(dataForm), runner), dataForm);
panel("watch", watch).requestSubmit();
