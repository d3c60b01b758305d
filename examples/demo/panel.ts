import { element } from "./dom.ts";

export interface Job {
  form: FormData;
  signal: AbortSignal;
  /** From 0 to 1. */
  progress(share: number): void;
  /** Shows what `draw` makes for the panel's width, now and whenever that changes. */
  show(draw: (width: number) => Node[]): void;
}

/** Messages name options as `headerRow`; the page labels them "Header row". */
export function inPageWords(message: string): string {
  return message.replace(
    /`([a-z]\w*)`/g,
    (_, name: string) => `“${name[0].toUpperCase()}${name.slice(1).replace(/[A-Z]/g, (c) => ` ${c.toLowerCase()}`)}”`,
  );
}

/** Runs `task` when a section's form is submitted, with a progress bar, a cancel button and its closing sentence.
 * The result is marked as out of date once that form changes, or the form that it `dependsOn`. */
export function panel(id: string, task: (job: Job) => Promise<string>, dependsOn?: HTMLFormElement): HTMLFormElement {
  const section = document.getElementById(id) as HTMLElement;
  const form = section.querySelector("form") as HTMLFormElement;
  const message = element("p", { role: "status" });
  const bar = element("progress", { max: 1, ariaLabel: "Progress", hidden: true });
  const cancel = element("button", { type: "button", hidden: true }, "Cancel");
  const result = element("div", { className: "result" });
  const stale = element(
    "p",
    { className: "warning", hidden: true },
    "The settings have changed since this result. Run it again.",
  );
  section.append(stale, element("div", { className: "status" }, message, bar, cancel), result);
  const markStale = (isStale: boolean): void => {
    stale.hidden = !isStale;
    section.classList.toggle("stale", isStale);
  };
  for (const source of [form, dependsOn])
    source?.addEventListener("input", () => markStale(message.textContent !== ""));
  dependsOn?.addEventListener("submit", () => markStale(message.textContent !== ""));

  let running: AbortController | undefined;
  let draw: (width: number) => Node[] = () => [];
  let drawnWidth = 0;
  const redraw = (): void => {
    drawnWidth = result.clientWidth;
    result.replaceChildren(...draw(drawnWidth));
  };
  addEventListener("resize", () => result.clientWidth !== drawnWidth && redraw());
  cancel.addEventListener("click", () => running?.abort());

  function setStatus(text: string, state: "busy" | "done" | "error"): void {
    if (state !== "busy" && document.activeElement === cancel) form.querySelector("button")?.focus();
    message.textContent = text;
    message.className = state;
    bar.removeAttribute("value");
    bar.hidden = cancel.hidden = state !== "busy";
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    markStale(false);
    running?.abort();
    const current = new AbortController();
    const { signal } = current;
    running = current;
    const show: Job["show"] = (next) => {
      if (signal.aborted) return;
      draw = next;
      redraw();
    };
    show(() => []);
    setStatus("Working…", "busy");
    try {
      const sentence = await task({
        form: new FormData(form),
        signal,
        show,
        progress: (share) => bar.setAttribute("value", String(share)),
      });
      if (running === current) setStatus(sentence, "done");
    } catch (error) {
      if (running !== current) return;
      if (signal.aborted) setStatus("Cancelled.", "done");
      else setStatus(inPageWords((error as Error).message), "error");
    }
  });
  return form;
}
