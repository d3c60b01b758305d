// The ways to give data: typing, pasting, choosing files and dropping them. Whichever came last is the data.
import { byId } from "./dom.ts";
import type { Source } from "./messages.ts";

const EXAMPLE = "Variant\tVisitors\tConversions\nControl\t12040\t482\nShort form\t11985\t590\nFree trial\t12110\t497";
/** A text box that holds more characters than this makes the whole page slow. */
const MOST_IN_BOX = 100_000;
/** A line in which a whole cell is a number. */
const HAS_NUMBER = /(^|[\t,;|])\s*-?[\d.]+%?\s*($|[\t,;|])/;
const TYPING_PAUSE_MILLISECONDS = 400;

/** `isNew` is false for an edit that leaves the headers as they were. */
type Listener = (source: Source, isNew: boolean) => void;

/** Listens to the page's own controls. The function that it returns takes drops and pastes from another document too. */
export function listenForData(onData: Listener): (other: Document) => void {
  const box = byId<HTMLTextAreaElement>("text");
  const picker = byId<HTMLInputElement>("files");
  let headers: string | undefined;
  let pause: number | undefined;

  function useBox(): void {
    clearTimeout(pause);
    const [first] = box.value.trimStart().split("\n", 1);
    box.placeholder = EXAMPLE;
    onData(box.value, first !== headers);
    headers = first;
  }

  function useInstead(source: Source, description: string): void {
    clearTimeout(pause);
    headers = undefined;
    box.value = "";
    box.placeholder = `Using ${description}.\nPaste here to use other data.`;
    onData(source, true);
  }

  const useFiles = (files: File[]): void => useInstead(files, files.map(({ name }) => name).join(", "));

  function useText(text: string): void {
    if (text.length > MOST_IN_BOX) useInstead(text, "a long pasted table");
    else {
      box.value = text;
      useBox();
    }
  }

  /** A spreadsheet copies a picture of its cells as well as their text, so text comes first. */
  function paste(event: ClipboardEvent): void {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    const files = [...(event.clipboardData?.files ?? [])];
    const isTable = text.trim().includes("\n");
    const isLong = text.length > MOST_IN_BOX;
    const goesToCursor = event.target instanceof HTMLInputElement || (event.target === box && text !== "" && !isLong);
    // A table with headers replaces the one in the box. Bare rows are added to it.
    if (event.target === box && isTable && !HAS_NUMBER.test(text.trimStart().split("\n", 1)[0])) box.select();
    if (goesToCursor || !(isTable || isLong || files.length > 0)) return;
    event.preventDefault();
    if (isTable || isLong) useText(text);
    else useFiles(files);
  }

  function drop(event: DragEvent): void {
    document.body.classList.remove("dropping");
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    useFiles([...event.dataTransfer.files]);
  }

  function listenTo(target: Document): void {
    target.addEventListener("paste", paste);
    target.addEventListener("drop", drop);
    target.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
    target.addEventListener("dragover", (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.add("dropping");
    });
  }

  box.placeholder = EXAMPLE;
  box.addEventListener("input", (event) => {
    clearTimeout(pause);
    if ((event as InputEvent).inputType === "insertFromPaste") useBox();
    else pause = window.setTimeout(useBox, TYPING_PAUSE_MILLISECONDS);
  });
  picker.addEventListener("change", () => {
    if (picker.files?.length) useFiles([...picker.files]);
    // So that the same file can be chosen again, once it has been corrected.
    picker.value = "";
  });
  byId("choose").addEventListener("click", () => picker.click());
  byId("example").addEventListener("click", () => useText(EXAMPLE));
  listenTo(document);
  return listenTo;
}
