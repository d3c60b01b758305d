// Shows the report just as it is saved, in a frame that runs no script.
import { byId, element } from "./dom.ts";

const frame = byId<HTMLIFrameElement>("report");
/** Long enough for any browser to have begun the download. */
const DOWNLOAD_MILLISECONDS = 60_000;

/** Keeps the frame as tall as the report, so that only the page scrolls. `onLoad` gets each new report's document. */
export function fitReports(onLoad: (report: Document) => void): void {
  const resize = (): void => {
    frame.style.height = `${Math.ceil(frame.contentDocument?.documentElement?.getBoundingClientRect().height ?? 0)}px`;
  };
  const observer = new ResizeObserver(() => requestAnimationFrame(resize));
  frame.addEventListener("load", () => {
    const report = frame.contentDocument as Document;
    observer.disconnect();
    observer.observe(report.documentElement);
    resize();
    onLoad(report);
  });
}

export function showReport(html: string): void {
  frame.srcdoc = html;
}

export function saveReport(html: string): void {
  const href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  element("a", { href, download: "select-best-report.html" }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}
