// The page. Whenever the data, a choice or a setting changes, it asks the worker again and shows the answer.
import type { Goal } from "select-best";
import type { ReadOptions } from "select-best/files";
import { ask, cancel } from "./ask.ts";
import { byId, element } from "./dom.ts";
import { listenForData } from "./input.ts";
import type { Answer, Choice, Question, Request, Source, Verdict } from "./messages.ts";
import { fitReports, saveReport, showReport } from "./report-frame.ts";
import { showRows } from "./rows.ts";
import { directionOf } from "./wording.ts";

/** Quicker work shows no progress bar, which would only make the page jump. */
const PATIENCE_MILLISECONDS = 500;

const settings = byId<HTMLFormElement>("settings");
const baselineMenu = byId<HTMLSelectElement>("baseline");
const layoutMenu = byId<HTMLSelectElement>("layout");
const whereField = byId<HTMLInputElement>("where");
const rowsPanel = byId<HTMLDetailsElement>("reading");

let source: Source = "";
/** In the order that they were made. Each is spread over those before it. */
let choices: Choice[] = [];
/** Undefined until the person chooses. */
let goal: Goal | undefined;
let baseline: string | undefined;
/** Undefined while the worker is busy, so that an outdated report cannot be saved. */
let verdict: Verdict | undefined;
let patience: number | undefined;

function requestNow(): Request {
  const form = new FormData(settings);
  const chosen: ReadOptions = Object.assign({}, ...choices.map(({ options }) => options));
  return {
    source,
    options: { ...chosen, goal, ...(form.has("paired") && { paired: true }) },
    confidence: Number(form.get("confidence")),
    sequential: form.has("sequential"),
    baseline,
    within: String(form.get("within")),
    version: String(byId("version").textContent),
  };
}

function setBusy(isBusy: boolean): void {
  clearTimeout(patience);
  byId("answer").ariaBusy = String(isBusy);
  if (isBusy) {
    patience = window.setTimeout(() => {
      byId("working").hidden = false;
      byId("status").textContent = "Working…";
    }, PATIENCE_MILLISECONDS);
  } else byId("working").hidden = true;
}

function questionBox({ text, choices: offered }: Question, heading: string): Node {
  const buttons = offered.map((choice) =>
    element("button", { type: "button", onclick: () => choose(choice) }, choice.label),
  );
  const bar = buttons.length > 0 ? element("div", { className: "bar" }, ...buttons) : "";
  return element("div", { className: "question" }, element("h2", {}, heading), element("p", {}, text), bar);
}

function showVerdict({ html, names, ...shown }: Verdict): void {
  byId("verdict").classList.toggle("assumed", goal === undefined);
  byId("direction").textContent = directionOf(shown.goal, goal === undefined);
  byId("flip").textContent = `Change to “${shown.goal === "max" ? "lower" : "higher"} is better”`;
  baselineMenu.replaceChildren(new Option("None", ""), ...names.map((name) => new Option(name, name)));
  baselineMenu.value = shown.baseline ?? "";
  showReport(html);
}

function showAnswer(answer: Answer): void {
  const { questions } = answer;
  const hadFocus = byId("answer").contains(document.activeElement) || document.activeElement === byId("cancel");
  verdict = answer.verdict;
  setBusy(false);
  const refusal = questions[0]?.choices.length ? "How should this be read?" : "There is no verdict yet";
  const heading = verdict ? "Check how this was read" : refusal;
  byId("questions").replaceChildren(...questions.map((question) => questionBox(question, heading)));
  byId("chosen").hidden = choices.length === 0;
  byId("choices").textContent = `You chose: ${choices.map(({ label }) => label).join("; ")}`;
  byId("account").textContent = verdict?.reading ?? "";
  byId("verdict").hidden = !verdict;
  byId("answer").hidden = false;
  if (questions.length > 0) rowsPanel.open = true;
  if (verdict) showVerdict(verdict);
  byId("status").textContent = verdict
    ? `${verdict.headline} ${byId("direction").textContent}`
    : `${heading} ${questions[0].text}`;
  // The button that was pressed may have gone.
  const active = document.activeElement as HTMLElement;
  if (hadFocus && (active === document.body || active.closest("[hidden]"))) byId("answer").focus();
}

function update(): void {
  verdict = undefined;
  if (typeof source === "string" && source.trim() === "") {
    cancel();
    setBusy(false);
    byId("answer").hidden = true;
    byId("status").textContent = "";
    return;
  }
  const request = requestNow();
  layoutMenu.value = request.options.layout ?? "";
  whereField.value = request.options.where?.join("; ") ?? "";
  setBusy(true);
  ask(request, (reply) => {
    if ("answer" in reply) showAnswer(reply.answer);
    else showRows(reply.preview, request.options, choose);
  });
}

function choose({ label, options: { goal: offered, ...options } }: Choice): void {
  goal = offered ?? goal;
  if (Object.keys(options).length > 0) choices.push({ label, options });
  // Folding the rows away puts the verdict in view. They stay while the person is working in them.
  if (!rowsPanel.contains(document.activeElement)) rowsPanel.open = false;
  update();
}

function useData(data: Source, isNew: boolean): void {
  source = data;
  if (isNew) {
    [choices, goal, baseline] = [[], undefined, undefined];
    settings.reset();
    rowsPanel.open = false;
    showRows(undefined, {}, choose);
  }
  update();
}

fitReports(listenForData(useData));
byId("save").onclick = () => verdict && saveReport(verdict.html);
byId("flip").onclick = () =>
  verdict && choose({ label: "", options: { goal: verdict.goal === "max" ? "min" : "max" } });
byId("undo").onclick = () => {
  choices.pop();
  update();
};
byId("cancel").onclick = () => {
  cancel();
  showAnswer({ questions: [{ text: "You cancelled the work.", choices: [] }] });
};
layoutMenu.onchange = () => {
  const layout = (layoutMenu.value || undefined) as ReadOptions["layout"];
  choose({ label: layoutMenu.selectedOptions[0].text, options: { layout } });
};
whereField.onchange = () => {
  const where = whereField.value.split(";").flatMap((condition) => condition.trim() || []);
  choose({ label: where.length > 0 ? `Only rows where ${where.join(", ")}` : "All rows", options: { where } });
};
settings.onsubmit = (event) => event.preventDefault();
settings.onchange = ({ target }) => {
  if (target === baselineMenu) baseline = baselineMenu.value;
  update();
};
