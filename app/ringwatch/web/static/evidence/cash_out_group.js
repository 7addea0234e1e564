import { h } from "../lib/dom.js";
import { href } from "../lib/router.js";
import { groupMap, portraitCard, timeline } from "../parts/group.js";

export const flow = false;

export default ({ evidence }) =>
  h(
    "div.stack",
    groupMap(evidence),
    portraitCard(evidence, ["Group", h("a", { href: href("groups", evidence.id) }, evidence.id)]),
    timeline(evidence),
  );
