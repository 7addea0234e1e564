import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { duration, number, sentence } from "../lib/format.js";
import { ask, field, input } from "../lib/forms.js";
import { follow, isUnderway } from "../lib/polling.js";
import { go, href } from "../lib/router.js";
import { can } from "../lib/session.js";
import { pagedTable } from "../lib/table.js";
import { button, card, empty, notice, page, spinner, stats, status, time } from "../lib/ui.js";
import { coverageCard } from "../parts/coverage.js";
import { selection } from "../parts/params.js";
import { schedules } from "../parts/schedules.js";

export const nav = { title: "Sweeps", icon: "radar", group: "Operate", order: 20 };

const startedBy = (sweep) => (sweep.trigger === "schedule" ? `schedule ${sweep.by}` : (sweep.by ?? "command line"));

const COLUMNS = [
  { title: "Asked for (UTC)", cell: (sweep) => h("a", { href: href("sweeps", sweep.id) }, time(sweep.created)) },
  { title: "Status", cell: (sweep) => status(sweep.status) },
  { title: "Detectors", wide: true, cell: (sweep) => sweep.request.detectors.join(", ") || "All" },
  { title: "By", cell: startedBy },
  {
    title: "New alerts",
    numeric: true,
    cell: (sweep) => (sweep.status === "completed" || sweep.new_alerts ? number(sweep.new_alerts) : "–"),
  },
  { title: "Took", numeric: true, cell: (sweep) => (sweep.seconds == null ? "–" : duration(sweep.seconds)) },
];

export default async function ({ id, signal }) {
  if (id) return follow(path`/v1/sweeps/${id}`, sweepPage, signal);
  const { items: detectors } = await api.get("/v1/detectors");
  return page(
    {
      title: "Sweeps",
      lead: "Each run of the detectors, with what it searched and what it did not.",
      actions:
        can("investigate") && button("New sweep", () => newSweep(detectors), { kind: "primary", symbol: "play" }),
    },
    schedules(detectors),
    card(
      "Runs",
      pagedTable(
        "/v1/sweeps",
        {},
        COLUMNS,
        empty("No sweep has run yet", "The first sweep searches all payments, and later ones what has arrived since."),
      ),
    ),
  );
}

async function newSweep(detectors) {
  const chosen = await selection(detectors);
  async function submit({ from, to }) {
    const sweep = await api.post("/v1/sweeps", { ...chosen.read(), from: from || null, to: to || null });
    await go(href("sweeps", sweep.id));
  }
  ask(
    { title: "New sweep", label: "Start", submit },
    chosen,
    h("div.fields", field("From", input("from", { type: "date" })), field("To", input("to", { type: "date" }))),
    h("p.muted.notes", "Without dates, each detector searches what it has not yet seen with these parameters."),
  );
}

function sweepPage(sweep) {
  const { from, to } = sweep.request;
  const accounts = Object.entries(sweep.coverage).sort(
    ([, one], [, other]) => (one.status === "completed") - (other.status === "completed"),
  );
  return page(
    {
      title: ["Sweep", status(sweep.status)],
      back: ["Sweeps", href("sweeps")],
      lead: [time(sweep.created), ` UTC, by ${startedBy(sweep)}`],
      actions: h("a.button", { href: href("alerts", null, { sort: "created" }) }, "Go to the alerts"),
    },
    isUnderway(sweep) && card(null, spinner(sentence(sweep.progress ?? sweep.status))),
    ["incomplete", "failed"].includes(sweep.status) &&
      notice(
        sweep.status === "failed" ? "danger" : "warn",
        h("strong", "Not everything was searched, so rings may have been missed. "),
        sweep.error && sentence(sweep.error),
      ),
    !isUnderway(sweep) &&
      stats([
        ["New alerts", sweep.new_alerts],
        ["Updated alerts", sweep.updated_alerts],
        ["Took", sweep.seconds == null ? "–" : duration(sweep.seconds)],
        (from || to) && ["Range", `${from ?? "start"} to ${to ?? "end"}`],
      ]),
    h(
      "div.cards",
      accounts.map(([name, account]) => coverageCard(name, account)),
    ),
  );
}
