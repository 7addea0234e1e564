import { h } from "../lib/dom.js";
import { percent } from "../lib/format.js";
import { href } from "../lib/router.js";
import { card, facts } from "../lib/ui.js";
import { changeCard, communityMap, level, organiserCard, paymentCard } from "../parts/community.js";

export const flow = false;

export default ({ evidence }) =>
  h(
    "div.stack",
    communityMap({ ...evidence, id: evidence.community }),
    h(
      "div.columns",
      organiserCard(evidence),
      card(
        "The group",
        facts([
          ["Community", h("a", { href: href("communities", evidence.community) }, evidence.community)],
          ["Level", level(evidence.level)],
          ["Payments that stay inside", percent(evidence.cohesion)],
          ["Members with evidence", `${evidence.signs.any} of ${evidence.size}`],
        ]),
      ),
    ),
    changeCard(evidence),
    paymentCard(evidence),
  );
