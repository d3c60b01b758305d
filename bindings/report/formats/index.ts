// The output formats. To add one, write its file and list it here: `report` and the command line then have it.
import type { Format } from "../model.js";
import { csv } from "./csv.js";
import { page } from "./html.js";
import { json } from "./json.js";
import { markdown } from "./markdown.js";
import { text } from "./text.js";

export const FORMATS = { text, json, csv, markdown, html: page } satisfies Record<string, Format>;
