import { agreeAmongHundreds, agreeOnEveryShape, agreeOnTies } from "../../support/agreement.js";

agreeOnEveryShape(["robbins-sobel-starr", "bechhofer", "dudewicz-dalal", "rinott", "rinott-bound", "nsgs"]);
agreeAmongHundreds(["nsgs"]);
agreeOnTies(["rinott", "nsgs"]);
