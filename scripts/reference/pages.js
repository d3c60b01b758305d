import { flagsPage } from "./flags.js";
import { functionsPage } from "./functions.js";

/** Each page's path in the repository, and what writes its text from the built package. */
export const PAGES = { "docs/functions.md": functionsPage, "docs/flags.md": flagsPage };
