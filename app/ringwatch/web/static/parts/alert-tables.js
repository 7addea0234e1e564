// Alerts as rows, wherever they are listed.

import { h } from "../lib/dom.js";
import { number, words } from "../lib/format.js";
import { href } from "../lib/router.js";
import { badge, customerLink, score, status, time } from "../lib/ui.js";

const MOST_NAMES = 40;

export const STATUSES = ["open", "investigating", "confirmed", "dismissed"];

export const alertStatus = (alert) => [status(alert.status), alert.reopened && [" ", badge("Reopened", "warn")]];

export const alertColumns = [
  { title: "Score", cell: (alert) => score(alert.score) },
  {
    title: "Alert",
    wide: true,
    cell: (alert) =>
      h(
        "a.alert-link",
        { href: href("alerts", alert.id) },
        h("strong", words(alert.detector)),
        h("span.clamp.muted", alert.summary),
      ),
  },
  { title: "Last payment", cell: (alert) => time(alert.last_payment) },
  { title: "Status", cell: alertStatus },
];

export function customerNames(ids) {
  const others = ids.length - MOST_NAMES;
  return h("div.names", ids.slice(0, MOST_NAMES).map(customerLink), others > 0 && `and ${number(others)} more`);
}
