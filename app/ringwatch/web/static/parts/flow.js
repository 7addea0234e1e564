// Payments drawn as money moving between customers.

import { h, mount } from "../lib/dom.js";
import { count, shorten, total } from "../lib/format.js";
import { checkbox } from "../lib/forms.js";
import { drawGraph } from "../lib/graph.js";
import { go, href } from "../lib/router.js";

const MOST_IN_A_RING = 12;
const MOST_IN_COLUMNS = 24;
const MOST_WITH_TWO_LINES = 8;
const FAN = { least: 7, most: 36, height: 460 };

export const openCustomer = (node) => go(href("customers", node.id));

/** Opens on the match that the summary tells of, where the alert cites further payments too. */
export function alertFlow(alert, payments) {
  const all = payments.map((payment, index) => ({ ...payment, number: index + 1 }));
  const told = all.filter((payment) => payment.in_summary);
  if (!told.length || told.length === all.length) return moneyFlow(all, alert.customers);
  const box = h("div");
  const draw = (everything) => mount(box, moneyFlow(everything ? all : told, alert.customers));
  return [draw(false), checkbox(`Draw all ${all.length} payments`, { onchange: ({ target }) => draw(target.checked) })];
}

/** One arrow for each pair, numbered by its first payment. `customers` are the ring; others are drawn in grey. */
export function moneyFlow(payments, customers, height = 360) {
  const members = new Set(customers);

  const ids = [...new Set(payments.flatMap(({ sender, receiver }) => [sender, receiver]))];
  const sellers = new Set(payments.filter(({ type }) => type === "purchase").map(({ receiver }) => receiver));
  const pairs = [...Map.groupBy(payments, ({ sender, receiver }) => JSON.stringify([sender, receiver])).values()];
  const heading = ([first, ...others]) =>
    others.length
      ? count(others.length + 1, "payment")
      : `#${first.number ?? payments.indexOf(first) + 1} ${first.type}`;
  const edges = pairs.map((some) => ({
    source: some[0].sender,
    target: some[0].receiver,
    label: [pairs.length <= MOST_WITH_TWO_LINES && heading(some), shorten(total(some), 28)].filter(Boolean).join("\n"),
    colour: some.every(({ type }) => type === "purchase") ? "series-1" : "series-4",
    width: Math.min(1.5 + Math.sqrt(some.length) / 2, 5),
  }));
  const hub = hubOf(ids, edges);
  const nodes = ids
    .toSorted((one, other) => (other === hub) - (one === hub))
    .map((id) => ({
      id,
      colour: members.has(id) ? (sellers.has(id) ? "series-2" : "series-3") : "node",
      shape: sellers.has(id) ? "round-rectangle" : "ellipse",
    }));
  const used = new Set([...nodes, ...edges].map((each) => each.colour));
  const legend = [
    ["series-3", "Customer"],
    ["series-2", "Seller"],
    ["node", "Outside the ring"],
    ["series-1", "Purchase"],
    ["series-4", sellers.size ? "Other payment" : "Payment"],
  ];
  return drawGraph({
    nodes,
    edges,
    height: hub === undefined ? height : FAN.height,
    layout: hub === undefined ? layoutFor(ids, edges) : "radial",
    label: `${count(payments.length, "payment")} among ${count(ids.length, "customer")}`,
    legend: legend.filter(([token]) => used.has(token)),
    onNode: openCustomer,
  });
}

/** The centre of a fan that is too wide for one column. */
function hubOf(ids, edges) {
  if (edges.length < FAN.least || edges.length > FAN.most) return undefined;
  return ids.find((id) => ["source", "target"].some((end) => edges.every((edge) => edge[end] === id)));
}

function layoutFor(ids, edges) {
  const closed = ids.every(
    (id) => edges.some((edge) => edge.source === id) && edges.some((edge) => edge.target === id),
  );
  if (closed && ids.length <= MOST_IN_A_RING) return "ring";
  return ids.length <= MOST_IN_COLUMNS ? "flow" : "force";
}
