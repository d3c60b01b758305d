// Writes the reference pages again. `npm run reference` builds first.
import { writeFileSync } from "node:fs";
import { PAGES } from "./pages.js";

for (const [path, textOf] of Object.entries(PAGES))
  writeFileSync(new URL(`../../${path}`, import.meta.url), await textOf());
