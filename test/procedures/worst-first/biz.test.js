import { agreeAmongHundreds, agreeOnEveryShape, agreeOnTies } from "../../support/agreement.js";

agreeOnEveryShape(["biz", "biz-known", "biz-known-unequal"]);
agreeAmongHundreds(["biz", "biz-known"]);
agreeOnTies(["biz-known"]);
