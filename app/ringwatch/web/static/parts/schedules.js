import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { ask, field, input, sure } from "../lib/forms.js";
import { href, refresh } from "../lib/router.js";
import { can } from "../lib/session.js";
import { pagedTable } from "../lib/table.js";
import { button, card, time } from "../lib/ui.js";
import { selection } from "./params.js";

export function schedules(detectors) {
  const remove = ({ name }) =>
    sure(`Delete the schedule ${name}?`, "Its sweeps stay on record.", "Delete", () =>
      api.delete(path`/v1/schedules/${name}`).then(refresh),
    );
  const columns = [
    { title: "Name", cell: (each) => h("strong", each.name) },
    { title: "Cron", cell: (each) => [h("code.name", each.cron), h("span.muted", ` ${each.timezone}`)] },
    { title: "Detectors", wide: true, cell: (each) => each.detectors.join(", ") || "All" },
    {
      title: "Last run (UTC)",
      cell: (each) => (each.last_sweep ? h("a", { href: href("sweeps", each.last_sweep) }, time(each.last_run)) : "–"),
    },
    { title: "Next run (UTC)", cell: (each) => time(each.next_run) },
    can("administer") && {
      cell: (each) =>
        h(
          "div.row",
          button("Edit", () => edit(detectors, each)),
          button("Delete", () => remove(each)),
        ),
    },
  ];
  return card(
    {
      title: "Schedules",
      actions: can("administer") && button("New schedule", () => edit(detectors), { symbol: "plus" }),
    },
    pagedTable("/v1/schedules", {}, columns, h("p.muted", "None. A schedule sweeps new payments by the clock.")),
  );
}

async function edit(detectors, schedule) {
  const chosen = await selection(detectors, schedule);
  const submit = ({ name, cron, timezone }) =>
    api.put(path`/v1/schedules/${name}`, { cron, timezone, ...chosen.read() }).then(refresh);
  ask(
    { title: schedule ? "Edit the schedule" : "New schedule", label: "Save", submit },
    field("Name", input("name", { required: true, value: schedule?.name, readonly: Boolean(schedule) })),
    h(
      "div.fields",
      field(
        "Cron",
        input("cron", { required: true, value: schedule?.cron ?? "0 3 * * *" }),
        "Five fields, or a name such as @hourly.",
      ),
      field(
        "Time zone",
        input("timezone", {
          required: true,
          value: schedule?.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone,
        }),
      ),
    ),
    chosen,
  );
}
