import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { words } from "../lib/format.js";
import { sure } from "../lib/forms.js";
import { href, refresh } from "../lib/router.js";
import { can } from "../lib/session.js";
import { pagedTable } from "../lib/table.js";
import { button, card, empty, page, tabs, time } from "../lib/ui.js";
import { customerNames } from "../parts/alert-tables.js";

export const nav = { title: "Allow-list", icon: "shield-check", group: "Investigate", order: 4 };

const end = ({ id }) =>
  sure("End this entry?", "The next sweep raises what it suppressed.", "End it", () =>
    api.delete(path`/v1/allow-list/${id}`).then(refresh),
  );

export default function ({ query }) {
  const shown = query.status ?? "active";
  const columns = [
    { title: "Rings that name", cell: (entry) => customerNames(entry.customers) },
    { title: "Detector", cell: (entry) => entry.detector ?? "All" },
    {
      title: "Reason",
      wide: true,
      cell: (entry) => [
        entry.reason,
        entry.suppressed_for.length > 0 && h("div.muted", `Has suppressed: ${entry.suppressed_for.join(", ")}`),
      ],
    },
    { title: "By", cell: (entry) => entry.by },
    { title: "Until (UTC)", cell: (entry) => time(entry.removed ?? entry.expires) },
    can("investigate") && shown === "active" && { cell: (entry) => button("End", () => end(entry)) },
  ];
  return page(
    { title: "Allow-list", lead: "Rings that are known to be innocent. Sweeps count what these entries suppress." },
    tabs(
      "Status",
      ["active", "expired", "removed"].map((name) => [
        words(name),
        href("allow-list", null, { status: name }),
        name === shown,
      ]),
    ),
    card(
      null,
      pagedTable(
        "/v1/allow-list",
        { status: shown },
        columns,
        empty(`No entry is ${shown}`, "Add one from an alert's page or a customer's."),
      ),
    ),
  );
}
