// Orders, as the API reports them.

import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { duration, sentence } from "../lib/format.js";
import { href } from "../lib/router.js";
import { pagedTable, table } from "../lib/table.js";
import { badge, card, later, notice, score, time } from "../lib/ui.js";
import { drawNet, toneOf } from "./net.js";

const STANDINGS = { fits: "Done", extra: "Out of order", undecided: "Not decided" };

const standing = (step) =>
  step.fit === "missing" ? (step.deviations.length ? "Skipped" : "Belongs here") : STANDINGS[step.fit];

export function orderCards(order) {
  const { process, procedure, steps, checks, notes, undecided } = order;
  const limits = [
    !order.finished && "The order is unfinished, so steps not yet due are no skips.",
    !checks.includes("durations") && !checks.includes("gaps") && "No times were checked.",
  ];
  const columns = [
    { title: "Step", cell: (step) => step.activity },
    { title: "Standing", cell: (step) => badge(standing(step), toneOf(step)) },
    steps.some((step) => step.end) && { title: "Ended", cell: (step) => time(step.end) },
    steps.some((step) => step.seconds) && {
      title: "Took",
      numeric: true,
      cell: (step) => (step.seconds == null ? "–" : duration(step.seconds)),
    },
    steps.some((step) => step.resource) && { title: "By", cell: (step) => step.resource ?? "–" },
    { title: "Deviation", wide: true, cell: (step) => step.reasons.join("; ") },
  ];
  return [
    undecided && notice("warn", sentence(undecided)),
    notes.map((note) => notice("warn", sentence(note))),
    card(
      {
        title: "Against the procedure",
        note: [`Version ${procedure}.`, order.pattern && `Pattern ${order.pattern}.`, ...limits].filter(Boolean).join(" "),
        actions: h("a", { href: href("processes", process) }, `Open ${process}`),
      },
      later(async () => drawNet((await api.get(path`/v1/processes/${process}/procedures/${procedure}`)).drawing, steps)),
    ),
    card("Steps", table(columns, steps)),
  ];
}

const orderLink = ({ process, case: id }) =>
  h("a", { href: href("processes", process, { order: id }) }, id);

/** The card of these customers' orders, or null when they have none. */
export async function ordersCard(title, query) {
  if (!(await api.get("/v1/orders", { ...query, limit: 1 })).items.length) return null;
  const columns = [
    { title: "Order", cell: orderLink },
    [query.customer].flat().length > 1 && { title: "Customer", cell: (order) => order.customer },
    { title: "Score", cell: (order) => (order.score == null ? badge("Not decided", "warn") : score(order.score)) },
    { title: "Deviations", wide: true, cell: (order) => order.reasons.slice(0, 3).join("; ") || "None" },
  ];
  return card(title, pagedTable("/v1/orders", { ...query, limit: 10 }, columns));
}
