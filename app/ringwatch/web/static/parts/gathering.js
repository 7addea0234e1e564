// What can be done with an alert besides judging it: export it, put it in a case, allow-list its customers.

import { api, download, path, Refusal } from "../lib/api.js";
import { h, icon } from "../lib/dom.js";
import { count, shorten, words } from "../lib/format.js";
import { ask, checkbox, field, input, select } from "../lib/forms.js";
import { go, href } from "../lib/router.js";
import { button, toast } from "../lib/ui.js";

const FORMATS = [
  ["html", "Printable page (HTML)"],
  ["csv", "Payments (CSV)"],
  ["json", "Everything (JSON)"],
];
const USUAL_ALLOWANCE_MS = 90 * 86_400_000;

export function evidencePack(route, id) {
  const save = (format) => () =>
    download(`${route}/evidence`, { format }, `${id}.${format}`).finally(() => (menu.open = false));
  const menu = h(
    "details.menu",
    { onfocusout: ({ relatedTarget }) => relatedTarget && !menu.contains(relatedTarget) && (menu.open = false) },
    h("summary.button", icon("download"), "Evidence pack"),
    h(
      "div",
      FORMATS.map(([format, label]) => button(label, save(format), { kind: "bare" })),
    ),
  );
  return menu;
}

export async function addToCase(alerts) {
  const { items } = await api.get("/v1/cases", { status: "open", limit: 200 });
  const [first] = alerts;
  const title = field(
    "Title",
    input("title", { value: `${words(first.detector)}: ${shorten(first.customers[0] ?? first.id, 60)}` }),
  );
  const cases = select("id", [["", "A new case"], ...items.map((each) => [each.id, each.title])], "", {
    onchange: () => (title.hidden = Boolean(cases.value)),
  });
  async function submit({ id, title, gather }) {
    const ids = alerts.map((alert) => alert.id);
    const saved = await (id
      ? api.patch(path`/v1/cases/${id}`, { add: ids, gather: Boolean(gather) })
      : api.post("/v1/cases", { title, alerts: ids, gather: Boolean(gather) }));
    await go(href("cases", saved.id));
  }
  ask(
    { title: `Add ${count(alerts.length, "alert")} to a case`, label: "Add", submit },
    field("Case", cases),
    title,
    checkbox("Also add the alerts that share a customer", { name: "gather", checked: true }),
  );
}

export async function allow(customers, detector) {
  const { items } = await api.get("/v1/detectors");
  const boxes = customers.map((id) => checkbox(h("span.name", shorten(id, 50)), { checked: true }));
  async function submit({ detector, reason, expires }) {
    const chosen = customers.filter((_, index) => boxes[index].control.checked);
    if (!chosen.length) throw new Refusal("Choose at least one customer.");
    await api.post("/v1/allow-list", { customers: chosen, detector: detector || null, reason, expires });
    toast("Added to the allow-list. Alerts that exist keep their status.");
  }
  ask(
    { title: "Add to the allow-list", label: "Add", submit },
    h("fieldset", h("legend", "Raise no alert for a ring that names all of"), h("div.names", boxes)),
    h(
      "div.fields",
      field("Detector", select("detector", [["", "All"], ...items.map(({ name, title }) => [name, title])], detector)),
      field(
        "Until",
        input("expires", {
          type: "date",
          required: true,
          value: new Date(Date.now() + USUAL_ALLOWANCE_MS).toISOString().slice(0, 10),
        }),
      ),
    ),
    field("Reason", h("textarea", { name: "reason", required: true, rows: 2 })),
  );
}
