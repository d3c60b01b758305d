import { agreeAmongHundreds, agreeOnEveryShape, agreeOnTies } from "../../support/agreement.js";

agreeOnEveryShape(["fan-hong", "fan-hong-unpaired", "fan-hong-known"]);
agreeAmongHundreds(["fan-hong-known"]);
agreeOnTies(["fan-hong"]);
