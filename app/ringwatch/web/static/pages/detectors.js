import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { number, percent } from "../lib/format.js";
import { ask, field, form, input, select } from "../lib/forms.js";
import { go, href, refresh } from "../lib/router.js";
import { can } from "../lib/session.js";
import { table } from "../lib/table.js";
import { bar, button, card, facts, page, stats, time } from "../lib/ui.js";
import { notes } from "../parts/notes.js";
import { defaults, differing, inBrief, savedSets, tuning } from "../parts/params.js";

export const nav = { title: "Detectors", icon: "sliders-horizontal", group: "Operate", order: 30 };

const alertsOf = (detector, status) =>
  h("a", { href: href("alerts", null, { detector: detector.name, status }) }, number(detector.alerts[status] ?? 0));

const COLUMNS = [
  {
    title: "Detector",
    wide: true,
    cell: (each) =>
      h(
        "a.alert-link",
        { href: href("detectors", each.name) },
        h("strong", each.title),
        h("span.clamp.muted", each.description),
      ),
  },
  { title: "Version", numeric: true, cell: (each) => each.version },
  { title: "Open", numeric: true, cell: (each) => alertsOf(each, "open") },
  { title: "Confirmed", numeric: true, cell: (each) => alertsOf(each, "confirmed") },
  { title: "Dismissed", numeric: true, cell: (each) => alertsOf(each, "dismissed") },
  {
    title: "Precision",
    numeric: true,
    cell: ({ precision }) =>
      precision == null ? h("span.muted", "No verdicts") : h("span.score.good", percent(precision), bar(precision)),
  },
];

export default async function ({ id }) {
  if (id) return detectorPage(await api.get(path`/v1/detectors/${id}`));
  const { items } = await api.get("/v1/detectors");
  return page(
    { title: "Detectors", lead: "Precision is the share of judged alerts that were confirmed." },
    card(null, table(COLUMNS, items)),
  );
}

async function detectorPage(detector) {
  const sets = await savedSets(detector);
  const setColumns = [
    { title: "Set", cell: (set) => h("strong", `${set.name}@${set.version}`) },
    {
      title: "Against the defaults",
      wide: true,
      cell: (set) => [inBrief(differing(set.params, defaults(detector))), set.note && h("div.muted", set.note)],
    },
    { title: "By", cell: (set) => set.by },
    { title: "Saved (UTC)", cell: (set) => time(set.created) },
  ];
  return page(
    { title: detector.title, lead: detector.description, back: ["Detectors", href("detectors")] },
    stats([
      ["Precision", detector.precision == null ? "No verdicts" : percent(detector.precision)],
      ["Open", alertsOf(detector, "open")],
      ["Investigating", alertsOf(detector, "investigating")],
      ["Confirmed", alertsOf(detector, "confirmed")],
      ["Dismissed", alertsOf(detector, "dismissed")],
    ]),
    h(
      "div.split",
      h(
        "div.stack",
        can("investigate")
          ? trial(detector, sets)
          : card(
              "Parameters",
              facts(
                Object.entries(detector.params).map(([name, param]) => [
                  `${name} = ${param.default}`,
                  param.description,
                ]),
              ),
            ),
        card(
          "Saved parameter sets",
          table(setColumns, sets, h("p.muted", "None. Sweeps, schedules and backtests can start from a saved set.")),
        ),
      ),
      h(
        "div.stack",
        card("Notes", notes(detector)),
        card(
          "Versions",
          facts(
            detector.versions.map(({ version, hash }) => [
              `Version ${version}`,
              h("code", { title: hash }, hash.slice(0, 16)),
            ]),
          ),
        ),
      ),
    ),
  );
}

function trial(detector, sets) {
  const fields = tuning(detector, sets);
  async function submit({ version, from, to }) {
    const { set, params } = fields.read();
    const asked = {
      detector: `${detector.name}@${version}`,
      parameter_set: set,
      params,
      from: from || null,
      to: to || null,
    };
    await go(href("backtests", (await api.post("/v1/backtests", asked)).id));
  }
  const keep = ({ name, note }) =>
    api
      .put(path`/v1/detectors/${detector.name}/parameter-sets/${name}`, { params: fields.read().values, note })
      .then(refresh);
  const save = () =>
    ask(
      { title: "Save these parameters", label: "Save", submit: keep },
      field(
        "Name",
        input("name", { required: true, value: fields.read().set?.split("@")[0] }),
        "Letters, digits, - and _. A name in use gets a new version.",
      ),
      field("Note", input("note")),
    );
  return card(
    {
      title: "Parameters",
      note: "A backtest runs them over history and compares the rings with the alerts. No alert changes.",
    },
    form(
      { label: "Run a backtest", submit, actions: button("Save as a set", save) },
      fields,
      h(
        "div.fields",
        field(
          "Version",
          select(
            "version",
            detector.versions.map(({ version }) => version),
            detector.version,
          ),
        ),
        field("From", input("from", { type: "date" })),
        field("To", input("to", { type: "date" })),
      ),
    ),
  );
}
