import { api, download, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { number } from "../lib/format.js";
import { ask, field, form, input } from "../lib/forms.js";
import { go, href } from "../lib/router.js";
import { can } from "../lib/session.js";
import { table } from "../lib/table.js";
import { badge, button, card, customerLink, empty, later, page, score, stats, time, toast } from "../lib/ui.js";
import { drawNet } from "../parts/net.js";
import { orderCards } from "../parts/order.js";

export const nav = { title: "Processes", icon: "workflow", group: "Operate", order: 35 };

export default ({ id, query }) => (!id ? processes() : query.order ? order(id, query.order) : process(id));

async function processes() {
  const { items } = await api.get("/v1/processes");
  const columns = [
    { title: "Process", cell: ({ name }) => h("a", { href: href("processes", name) }, name) },
    { title: "Procedure", wide: true, cell: ({ active }) => (active ? `Version ${active}` : "None yet") },
    { title: "Orders", numeric: true, cell: ({ orders }) => number(orders) },
  ];
  const nothing = empty("No events are stored", "Load an event log with: ringwatch process load LOG");
  return page(
    { title: "Processes", lead: "Each order's steps are checked against its process's standard procedure." },
    card(null, table(columns, items, nothing)),
  );
}

async function order(name, id) {
  const found = await api.get(path`/v1/processes/${name}/orders/${id}`);
  return page(
    { title: `Order ${id}`, back: [name, href("processes", name)] },
    stats([
      ["Score", found.score == null ? "Not decided" : score(found.score)],
      found.customer && ["Customer", customerLink(found.customer)],
      found.payment && ["Payment", found.payment],
    ]),
    orderCards(found),
  );
}

function process(name) {
  const route = path`/v1/processes/${name}`;
  const change = (work, done) => async (values) => {
    await work(values);
    toast(done);
    body.reload();
  };
  const publish = (draft) => api.post(`${route}/procedures`, draft);
  const upload = () =>
    ask(
      {
        title: "Publish a procedure",
        label: "Publish",
        submit: change(async ({ file }) => publish({ pnml: await textOf(file) }), "Published."),
      },
      field("PNML file", input("file", { type: "file", required: true }), "It becomes the active version."),
    );
  const body = later(async () => {
    const { items } = await api.get(`${route}/procedures`);
    const active = items.find((each) => each.active);
    const activate = (version) => change(() => api.put(`${route}/active`, { version }), "Activated.");
    return [
      active && procedure(await api.get(`${route}/procedures/${active.version}`)),
      card("Versions", table(versionColumns(route, activate), items, empty("No procedure yet"))),
    ];
  });
  const open = ({ id }) => go(href("processes", name, { order: id }));
  const learn = change(() => api.post(`${route}/learn`), "The learned weights are among the versions.");
  return page(
    {
      title: name,
      back: ["Processes", href("processes")],
      actions: [
        can("investigate") && button("Learn from verdicts", learn),
        can("administer") && button("Publish", upload, { symbol: "upload" }),
      ],
    },
    body,
    card(null, form({ label: "Open", submit: open, inline: true }, field("Order", input("id", { required: true })))),
  );
}

/** ProM declares ISO-8859-1, where a browser assumes UTF-8. */
async function textOf(file) {
  const declared = (await file.slice(0, 200).text()).match(/encoding\s*=\s*["']([\w-]+)/);
  return new TextDecoder(declared?.[1] ?? "utf-8").decode(await file.arrayBuffer());
}

function procedure({ version, drawing, standards }) {
  const durations = [
    { title: "Activity", wide: true, cell: (each) => each.activity },
    { title: "Standard", numeric: true, cell: (each) => each.standard },
    { title: "Below", numeric: true, cell: (each) => each.lower_tolerance ?? each.tolerance },
    { title: "Above", numeric: true, cell: (each) => each.tolerance },
    { title: "Confidence", numeric: true, cell: (each) => each.confidence },
  ];
  const gaps = [
    { title: "After", cell: (each) => each.after ?? "Any" },
    { title: "Before", wide: true, cell: (each) => each.before ?? "Any" },
    { title: "Longest wait", numeric: true, cell: (each) => each.standard },
  ];
  const folded = (title, columns, rows) =>
    rows.length > 0 && h("details.notes", h("summary", title), table(columns, rows));
  return card(
    { title: "Procedure", note: `Version ${version}. A score above ${standards.threshold} is fraud.` },
    drawNet(drawing),
    folded("Durations and tolerances", durations, standards.durations),
    folded("Gaps", gaps, standards.gaps),
  );
}

const versionColumns = (route, activate) => [
  { title: "Version", cell: (each) => [String(each.version), " ", each.active && badge("Active", "good")] },
  { title: "Origin", cell: (each) => `${each.origin} by ${each.by}` },
  { title: "Created", cell: (each) => time(each.created) },
  { title: "Backtest", wide: true, cell: ({ backtest }) => backtest && comparison(backtest) },
  {
    cell: ({ process, version, active }) =>
      h(
        "div.row",
        !active && can("administer") && button("Activate", activate(version)),
        button("PNML", () => download(`${route}/procedures/${version}/pnml`, {}, `${process}-v${version}.pnml`), {
          symbol: "download",
        }),
      ),
  },
];

const comparison = ({ against, before, after, confirmed, dismissed }) =>
  `Flags ${after.confirmed} of ${confirmed} confirmed and ${after.dismissed} of ${dismissed} dismissed orders, ` +
  `where version ${against} flags ${before.confirmed} and ${before.dismissed}.`;
