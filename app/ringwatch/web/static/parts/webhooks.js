import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { ask, checkbox, field, input, sure } from "../lib/forms.js";
import { refresh } from "../lib/router.js";
import { pagedTable } from "../lib/table.js";
import { button, card, empty, time } from "../lib/ui.js";
import { showSecret } from "./keys.js";

const EVENTS = ["alert.created", "alert.reopened", "sweep.failed", "sweep.incomplete"];

const route = ({ name }) => path`/v1/webhooks/${name}`;
const remove = (hook) =>
  sure(`Delete the webhook ${hook.name}?`, "The events that wait for it are deleted too.", "Delete", () =>
    api.delete(route(hook)).then(refresh),
  );

const COLUMNS = [
  { title: "Name", cell: (hook) => h("strong", hook.name) },
  { title: "Address", wide: true, cell: (hook) => [hook.url, h("div.muted", hook.events.join(", "))] },
  { title: "Delivered", numeric: true, cell: (hook) => number(hook.delivered) },
  { title: "Waiting", numeric: true, cell: (hook) => number(hook.waiting) },
  { title: "Failed", numeric: true, cell: (hook) => number(hook.failed) },
  {
    cell: (hook) =>
      h(
        "div.row",
        hook.waiting + hook.failed > 0 && button("Undelivered", () => undelivered(hook)),
        button("Edit", () => edit(hook)),
        button("Delete", () => remove(hook)),
      ),
  },
];

export const webhooks = () =>
  card(
    { title: "Webhooks", actions: button("New webhook", () => edit(), { symbol: "plus" }) },
    pagedTable(
      "/v1/webhooks",
      {},
      COLUMNS,
      empty("No webhooks", "A webhook tells another system of new alerts and failed sweeps."),
    ),
  );

function edit(hook) {
  async function submit({ name, url }, form) {
    const { secret } = await api.put(route({ name }), { url, events: new FormData(form).getAll("events") });
    await refresh();
    if (secret) showSecret("Signing secret", secret);
  }
  ask(
    { title: hook ? "Edit the webhook" : "New webhook", label: "Save", submit },
    field("Name", input("name", { required: true, value: hook?.name, readonly: Boolean(hook) })),
    field("Address", input("url", { type: "url", required: true, value: hook?.url })),
    h(
      "fieldset",
      h("legend", "Events"),
      h(
        "div.names",
        EVENTS.map((value) =>
          checkbox(value, { name: "events", value, checked: !hook || hook.events.includes(value) }),
        ),
      ),
    ),
  );
}

function undelivered(hook) {
  const columns = [
    { title: "Event", cell: (event) => [event.type, h("div.muted", time(event.created))] },
    { title: "Attempts", numeric: true, cell: (event) => event.attempts },
    { title: "Last error", wide: true, cell: (event) => event.error ?? "–" },
  ];
  const submit = () => api.post(`${route(hook)}/retry`).then(refresh);
  ask(
    { title: `Undelivered to ${hook.name}`, label: "Retry now", submit },
    pagedTable(`${route(hook)}/undelivered`, { limit: 10 }, columns),
  );
}
