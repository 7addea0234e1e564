import { path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { number, sentence, words } from "../lib/format.js";
import { follow, isUnderway } from "../lib/polling.js";
import { href } from "../lib/router.js";
import { pagedTable, table } from "../lib/table.js";
import { card, empty, facts, notice, page, score, spinner, stats, status, time } from "../lib/ui.js";
import { cutShort, leftOut } from "../parts/coverage.js";
import { inBrief } from "../parts/params.js";

export const nav = { title: "Backtests", icon: "rotate-ccw", group: "Operate", order: 40 };

const tried = ({ request }) =>
  inBrief({ ...(request.parameter_set && { set: request.parameter_set }), ...request.params });
const tally = (title, name) => ({
  title,
  numeric: true,
  cell: ({ result }) => (result ? number(result.counts[name]) : "–"),
});

const COLUMNS = [
  { title: "Detector", cell: (test) => h("a", { href: href("backtests", test.id) }, test.request.detector) },
  { title: "Parameters", wide: true, cell: tried },
  { title: "Status", cell: (test) => status(test.status) },
  tally("Gained", "gained"),
  tally("Lost", "lost"),
  tally("Confirmed missed", "confirmed_missed"),
  { title: "Asked for (UTC)", cell: (test) => time(test.created) },
];

const RINGS = [
  { title: "Score", cell: (ring) => score(ring.score) },
  {
    title: "Ring",
    wide: true,
    cell: (ring) => (ring.alert ? h("a.alert-link", { href: href("alerts", ring.alert) }, ring.summary) : ring.summary),
  },
  { title: "Status", cell: (ring) => (ring.status ? status(ring.status) : "No alert") },
];

export default function ({ id, signal }) {
  if (id) return follow(path`/v1/backtests/${id}`, backtestPage, signal);
  const start = h("a.button", { href: href("detectors") }, "Choose a detector");
  return page(
    { title: "Backtests", lead: "What other parameters, or another version, would have found." },
    card(
      null,
      pagedTable(
        "/v1/backtests",
        {},
        COLUMNS,
        empty("No backtest has run yet", "Start one from a detector's page.", start),
      ),
    ),
  );
}

function backtestPage(test) {
  const [name] = test.request.detector.split("@");
  return page(
    {
      title: [`Backtest of ${words(name).toLowerCase()}`, status(test.status)],
      lead: tried(test),
      back: ["Backtests", href("backtests")],
      actions: h("a.button", { href: href("detectors", name) }, "Try other parameters"),
    },
    isUnderway(test) && card(null, spinner(sentence(test.progress ?? test.status))),
    test.error && notice("danger", sentence(test.error)),
    test.status === "incomplete" &&
      notice("warn", "Part of history was not searched, so too many rings may show as lost and too few as gained."),
    test.result && outcome(test),
  );
}

function outcome({ result: { counts, coverage, params, version }, rings, request }) {
  const listed = (title, name) => {
    const some = rings?.[name] ?? [];
    return (
      some.length > 0 &&
      card(
        { title, note: some.length < counts[name] && `The first ${number(some.length)} of ${number(counts[name])}.` },
        table(RINGS, some),
      )
    );
  };
  return [
    cutShort(coverage),
    stats([
      ["Rings kept", counts.kept],
      ["Rings gained", counts.gained, counts.allow_listed > 0 && `and ${number(counts.allow_listed)} allow-listed`],
      ["Rings lost", counts.lost, `${number(counts.dismissed_avoided)} of them dismissed`],
      ["Confirmed rings missed", counts.confirmed_missed],
      counts.not_compared > 0 && ["Not compared", counts.not_compared, "partly outside the range"],
    ]),
    listed("Confirmed rings that would be missed", "confirmed_missed"),
    listed("Gained", "gained"),
    listed("Lost", "lost"),
    card(
      "What was searched",
      facts({
        version,
        from: request.from ?? "the first payment",
        to: request.to ?? "the last payment",
        parameters: inBrief(params),
        ...coverage.searched,
      }),
      leftOut(coverage),
    ),
  ];
}
