// Entries of the audit trail.

import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { words } from "../lib/format.js";
import { button, later, shown, time } from "../lib/ui.js";

/** What an entry changed, one line for each value. */
export const changes = ({ before, after }) =>
  [...new Set([...Object.keys(after ?? {}), ...Object.keys(before ?? {})])].map((name) =>
    h(
      "div",
      h("span.muted", `${words(name)}: `),
      before && name in before && [shown(before[name]), after && name in after && " → "],
      after && name in after && shown(after[name]),
    ),
  );

/** Newest first. */
export const history = (route, cursor) =>
  later(async () => {
    const { items, next } = await api.get(route, { cursor });
    const older = next && button("Show older", () => older.replaceWith(history(route, next)));
    return items.length ? [h("ol.history", items.map(entry)), older] : h("p.muted", "Nobody has acted on this yet.");
  });

const entry = (each) =>
  h(
    "li",
    h(
      "div",
      h("strong", each.by),
      ` ${each.action.split(".").at(-1).replaceAll("_", " ")} `,
      h("span.muted", time(each.time)),
    ),
    changes(each),
    each.comment && h("blockquote", each.comment),
  );
