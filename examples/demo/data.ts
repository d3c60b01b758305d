import { type Goal, type Runner, recommend } from "select-best";
import { element, table } from "./dom.ts";
import { inPageWords, type Job } from "./panel.ts";
import type { Answers, Question } from "./reader.ts";

const asList = (text: string): string[] => text.split(",").map((entry) => entry.trim());

/** How each of the form's fields becomes an option of the reader. */
const FILE_OPTIONS: Record<string, (text: string) => unknown> = {
  layout: String,
  delimiter: String,
  decimal: String,
  encoding: String,
  sheet: String,
  countColumn: String,
  sdColumn: String,
  headerRow: Number,
  nameColumn: asList,
  valueColumn: asList,
  pairColumn: asList,
  where: asList,
  skipMissing: Boolean,
  paired: Boolean,
};

function read<Kind extends keyof Answers>(kind: Kind, form: FormData, signal: AbortSignal): Promise<Answers[Kind]> {
  const file = form.get("file") as File;
  const given = Object.keys(FILE_OPTIONS).filter((name) => form.get(name));
  const question: Question = {
    kind,
    source: file.name ? file : String(form.get("text")),
    options: Object.fromEntries(given.map((name) => [name, FILE_OPTIONS[name](String(form.get(name)))])),
    goal: form.get("goal") as Goal,
    confidence: Number(form.get("confidence")),
    sequential: Boolean(form.get("sequential")),
  };
  const worker = new Worker(new URL("./reader.ts", import.meta.url), { type: "module" });
  return new Promise<Answers[Kind]>((resolve, reject) => {
    signal.addEventListener("abort", reject);
    worker.onerror = () => reject(new Error("The file could not be read."));
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.value));
    worker.postMessage(question);
  }).finally(() => worker.terminate());
}

/** Whichever of the text and the file was given last is the data. */
export function acceptFiles(form: HTMLFormElement): void {
  const section = form.parentElement as HTMLElement;
  const text = form.elements.namedItem("text") as HTMLTextAreaElement;
  const picker = form.elements.namedItem("file") as HTMLInputElement;
  const useFile = (): void => {
    if (!picker.files?.length) return;
    text.value = "";
    text.placeholder = `Using ${picker.files[0].name}. Type or paste here to replace it.`;
    form.requestSubmit();
  };
  text.addEventListener("input", () => {
    picker.value = "";
    text.placeholder = "";
  });
  picker.addEventListener("change", useFile);
  form.addEventListener("change", ({ target }) => target instanceof HTMLSelectElement && form.requestSubmit());
  section.addEventListener("dragover", (event) => {
    event.preventDefault();
    section.classList.add("dropping");
  });
  section.addEventListener("dragleave", () => section.classList.remove("dropping"));
  section.addEventListener("drop", (event) => {
    section.classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    picker.files = event.dataTransfer.files;
    useFile();
  });
}

export async function rankData({ form, signal, show }: Job): Promise<string> {
  const { verdict, markup, warnings, notes } = await read("compare", form, signal);
  show(() => [
    ...warnings.map((warning) => element("p", { className: "warning" }, inPageWords(warning))),
    element("div", { innerHTML: markup }),
    ...notes.map((note) => element("p", { className: "faint" }, note)),
  ]);
  return verdict;
}

export async function recommendFromData(
  { form, signal, progress, show }: Job,
  data: FormData,
  runner: Runner,
): Promise<string> {
  const pilot = await read("pilot", data, signal);
  const candidates = await recommend({
    ...{ ...pilot, runner, signal, seed: 1 },
    delta: Number(form.get("delta")),
    confidence: Number(form.get("confidence")),
    onProgress: ({ completed, total }) => progress(completed / total),
  });
  const rows = candidates.map(({ options, basis, worstCase, expectedObservations }) => [
    String(options.procedure),
    Math.round(expectedObservations),
    basis,
    String(options.confidence),
    Number(options.n0),
    `${worstCase.pcs.toFixed(3)} ± ${(1.96 * worstCase.pcsStdError).toFixed(3)}`,
  ]);
  const [first] = candidates;
  show(() => [
    table("Candidates", ["Procedure", "Observations", "Basis", "Ask for", "First stage", "Measured worst case"], rows),
    element("p", {}, "Pass these options to selectBest, and run it on fresh observations:"),
    element("pre", {}, JSON.stringify(first.options).replace(/[:,]/g, "$& ")),
    element("p", {}, "A calibrated level is Monte Carlo evidence for outputs like the pilot's, not a proof."),
  ]);
  return `Use ${first.options.procedure}: about ${Math.round(first.expectedObservations).toLocaleString("en")} observations, if the means are the pilot's.`;
}
