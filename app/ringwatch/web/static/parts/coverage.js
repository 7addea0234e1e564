// What a detector searched, skipped and cut short.

import { h } from "../lib/dom.js";
import { count, duration, number, sentence, words } from "../lib/format.js";
import { href } from "../lib/router.js";
import { card, facts, list, notice, shown, stats, status } from "../lib/ui.js";
import { inBrief } from "./params.js";

const SCOPES = {
  everything: "searched everything",
  "new payments": "searched the new payments",
  range: "searched the range",
  "nothing new": "had nothing new to search",
};

export const coverageCard = (name, account) =>
  card(
    {
      title: words(name),

      actions: status(account.status),
    },
    account.status === "completed" &&
      h("p.muted.notes", `Version ${account.version} ${SCOPES[account.scope]}, in ${duration(account.seconds)}.`),
    account.error && notice("danger", sentence(account.error)),
    cutShort(account),
    stats([
      ["Rings", account.rings],
      [
        "New alerts",
        account.new_alerts
          ? h("a", { href: href("alerts", null, { detector: name, sort: "created" }) }, number(account.new_alerts))
          : 0,
      ],
      ["Updated", account.updated_alerts],
    ]),
    leftOut(account),
    h(
      "details.notes",
      h("summary", "What was searched, and how"),
      facts({ ...account.searched, parameters: inBrief(account.params) }),
    ),
  );

export const cutShort = ({ gaps, cut_short }) =>
  gaps > 0 && notice("warn", h("strong", `${count(gaps, "part")} cut short.`), list(cut_short.map(gap)));

export const leftOut = ({ skipped }) =>
  Object.keys(skipped).length > 0 &&
  h(
    "div.notes",
    h("h3", "Left out by design"),
    list(Object.entries(skipped).map(([reason, many]) => `${sentence(reason)}: ${number(many)}`)),
  );

const gap = ({ reason, ...where }) => [
  sentence(reason),
  Object.entries(where).map(([name, value]) => h("span.muted", ` ${name} `, shown(value))),
];
