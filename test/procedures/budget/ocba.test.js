import { agreeOnEveryShape } from "../../support/agreement.js";

agreeOnEveryShape(["ocba"]);
