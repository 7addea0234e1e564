import { api } from "../lib/api.js";
import { h, mount } from "../lib/dom.js";
import { number, words } from "../lib/format.js";
import { field, input, select } from "../lib/forms.js";
import { href, remember } from "../lib/router.js";
import { can } from "../lib/session.js";
import { shortcuts } from "../lib/shortcuts.js";
import { attempt, badge, card, empty, later, page, tabs } from "../lib/ui.js";
import { alertPage } from "../parts/alert.js";
import { STATUSES } from "../parts/alert-tables.js";
import { queue } from "../parts/queue.js";

export const nav = { title: "Alerts", icon: "bell", group: "Investigate", order: 1 };

export default (visit) => (visit.id ? alertPage(visit) : queuePage(visit));

async function queuePage({ query, signal }) {
  const { items: detectors } = await api.get("/v1/detectors");
  const status = query.status ?? "open";
  const controls = filterForm(query, detectors);
  const filters = () => Object.fromEntries(new FormData(controls));
  const statuses = h("div");
  let shown = new AbortController();

  async function recount() {
    const asked = filters();
    const { total, by_status } = await api.get("/v1/alerts/counts", asked);
    const tab = (name, many) => [
      [words(name), " ", badge(number(many))],
      href("alerts", null, { ...asked, status: name }),
      name === status,
    ];
    mount(statuses, tabs("Status", [...STATUSES.map((name) => tab(name, by_status[name] ?? 0)), tab("all", total)]));
    return total;
  }

  const rows = later(async () => {
    shown.abort();
    shown = new AbortController();
    const until = AbortSignal.any([signal, shown.signal]);
    const wanted = { ...filters(), status: status === "all" ? null : status };
    const [first, total] = await Promise.all([api.get("/v1/alerts", wanted), recount()]);
    if (first.items.length) return queue(first, wanted, { signal: until, onChange: () => attempt(recount) });
    return card(
      null,
      await nothing(
        status,
        total,
        Object.entries(filters()).some(([name, value]) => value && name !== "sort"),
      ),
    );
  });
  controls.addEventListener("change", () => {
    remember({ ...filters(), status });
    rows.reload();
  });
  shortcuts({ "/": ["Filter by customer", () => controls.customer.focus()] }, signal);
  return page({ title: "Alerts" }, statuses, controls, rows);
}

const filterForm = (query, detectors) =>
  h(
    "form.inline",
    { role: "search", onsubmit: (event) => event.preventDefault() },
    field(
      "Detector",
      select("detector", [["", "All"], ...detectors.map(({ name, title }) => [name, title])], query.detector),
    ),
    field("Customer", input("customer", { value: query.customer, placeholder: "Exact id" })),
    field("Assignee", input("assignee", { value: query.assignee, placeholder: "Anyone" })),
    field(
      "Least score",
      input("min_score", { type: "number", min: 0, max: 1, step: 0.05, value: query.min_score, placeholder: "0" }),
    ),
    field("Payments from", input("from", { type: "date", value: query.from })),
    field("Payments to", input("to", { type: "date", value: query.to })),
    field(
      "Order",
      select(
        "sort",
        [
          ["", "Highest score"],
          ["created", "Newest"],
        ],
        query.sort,
      ),
    ),
  );

/** An empty queue is good news only after a sweep that searched everything. */
async function nothing(status, total, filtered) {
  const link = (text, address) => h("a.button", { href: address }, text);
  if (filtered)
    return empty(
      "No alert passes these filters",
      null,
      link("Clear the filters", href("alerts", null, { status: "all" })),
    );
  const [last] = (await api.get("/v1/sweeps", { limit: 1 })).items;
  const title = total ? `No alert is ${status}` : "No alerts";
  if (last && last.status !== "completed")
    return empty(
      title,
      `The latest sweep's status is “${last.status}”, so there may be rings that it has not found.`,
      link("See the sweep", href("sweeps", last.id)),
    );
  if (last || total)
    return empty(title, "Alerts appear here when a sweep finds a ring.", link("Go to sweeps", href("sweeps")));
  return empty(
    "No alerts yet",
    "Load payments, then sweep them for rings.",
    can("ingest") && link("Upload payments", href("upload")),
    link("Go to sweeps", href("sweeps")),
  );
}
