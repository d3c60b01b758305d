import { chromium } from "playwright-core";
import { findProgram } from "./tools.js";

export const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

export function launch() {
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic", "--no-first-run", ...quiet] });
}
