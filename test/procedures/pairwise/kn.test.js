import { agreeAmongHundreds, agreeOnEveryShape, agreeOnTies } from "../../support/agreement.js";

agreeOnEveryShape(["kn", "kn-unpaired", "kn-known", "kn++", "kn++-unpaired"]);
agreeAmongHundreds(["kn", "kn-unpaired", "kn-known", "kn++-unpaired"]);
agreeOnTies(["kn", "kn-unpaired", "kn-known", "kn++", "kn++-unpaired"]);
