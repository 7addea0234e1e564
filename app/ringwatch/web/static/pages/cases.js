import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { count, number, words } from "../lib/format.js";
import { field, form, input } from "../lib/forms.js";
import { href, refresh } from "../lib/router.js";
import { can } from "../lib/session.js";
import { pagedTable } from "../lib/table.js";
import { button, card, empty, later, page, status, tabs, time, toast } from "../lib/ui.js";
import { alertColumns, customerNames } from "../parts/alert-tables.js";
import { moneyFlow } from "../parts/flow.js";
import { evidencePack } from "../parts/gathering.js";
import { history } from "../parts/history.js";
import { STALE } from "../parts/verdict.js";

export const nav = { title: "Cases", icon: "briefcase", group: "Investigate", order: 2 };

const MOST_ALERTS_DRAWN = 20;
const MOST_PAYMENTS_EACH = 100;

const COLUMNS = [
  { title: "Case", wide: true, cell: (each) => h("a", { href: href("cases", each.id) }, each.title) },
  { title: "Alerts", numeric: true, cell: (each) => number(each.alerts.length) },
  { title: "Customers", numeric: true, cell: (each) => number(each.customers.length) },
  { title: "Assignee", cell: (each) => each.assignee ?? "–" },
  { title: "Changed (UTC)", cell: (each) => time(each.updated) },
];

export default function ({ id, query }) {
  if (id) return casePage(id);
  const shown = query.status ?? "open";
  return page(
    { title: "Cases" },
    tabs(
      "Status",
      ["open", "closed"].map((name) => [words(name), href("cases", null, { status: name }), name === shown]),
    ),
    card(
      null,
      pagedTable(
        "/v1/cases",
        { status: shown },
        COLUMNS,
        empty(
          `No case is ${shown}`,
          "A case gathers alerts that belong together. Start one from an alert, or from a selection in the queue.",
          h("a.button", { href: href("alerts") }, "Go to the alerts"),
        ),
      ),
    ),
  );
}

async function casePage(id) {
  const route = path`/v1/cases/${id}`;
  const held = await api.get(route);
  const edits = can("investigate");
  const comment = h("textarea", { name: "comment", rows: 3 });

  async function save(edit) {
    try {
      await api.patch(route, { comment: comment.value, ...edit }, { "If-Match": `"${held.revision}"` });
      await refresh();
    } catch (error) {
      if (error.status !== 412) throw error;
      await refresh();
      document.querySelector("textarea[name=comment]").value = comment.value;
      toast(STALE, "danger");
    }
  }

  const [verb, next] = held.status === "open" ? ["Close the case", "closed"] : ["Reopen the case", "open"];
  const takeOut = {
    cell: (alert) =>
      button("Take out of the case", () => save({ remove: [alert.id] }), { symbol: "x", quiet: true, kind: "bare" }),
  };
  return page(
    {
      title: [h("bdi", held.title), status(held.status)],
      lead: ["Opened by ", held.by, " at ", time(held.created), held.assignee && [", assigned to ", held.assignee]],
      back: ["Cases", href("cases")],
      actions: [evidencePack(route, id), edits && button(verb, () => save({ status: next }))],
    },
    h(
      "div.split",
      h(
        "div.stack",
        later(() => drawing(held)),
        card(
          {
            title: count(held.alerts.length, "alert"),
            actions: edits && button("Gather related alerts", () => save({ gather: true })),
          },
          pagedTable(
            "/v1/alerts",
            { case: id },
            [...alertColumns, edits && takeOut],
            empty("This case holds no alert"),
          ),
        ),
      ),
      h(
        "div.stack",
        edits &&
          card(
            "Notes",
            form(
              { label: "Save", submit: save },
              field("Title", input("title", { value: held.title, required: true })),
              field("Assignee", input("assignee", { value: held.assignee, placeholder: "Nobody" })),
              field("Comment", comment),
            ),
          ),
        card("Customers", customerNames(held.customers)),
        card("History", history(`${route}/history`)),
      ),
    ),
  );
}

async function drawing({ alerts, customers }) {
  const pages = await Promise.all(
    alerts
      .slice(0, MOST_ALERTS_DRAWN)
      .map((id) => api.get(path`/v1/alerts/${id}/payments`, { limit: MOST_PAYMENTS_EACH })),
  );
  const payments = [...new Map(pages.flatMap(({ items }) => items).map((payment) => [payment.id, payment])).values()];
  payments.sort((one, other) => Date.parse(one.time) - Date.parse(other.time));
  const cut = alerts.length > MOST_ALERTS_DRAWN || pages.some(({ next }) => next);
  const note = cut && `Only ${count(payments.length, "payment")} are drawn. The evidence pack has them all.`;
  return payments.length > 0 && card({ title: "Money flow", note }, moneyFlow(payments, customers, 420));
}
