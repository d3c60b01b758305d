import { agreeAmongHundreds, agreeOnEveryShape, agreeOnTies } from "../../support/agreement.js";

agreeOnEveryShape(["dk1", "dk2", "dk3"]);
agreeAmongHundreds(["dk1", "dk2", "dk3"]);
agreeOnTies(["dk1", "dk2"]);
