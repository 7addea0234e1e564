// Payments drawn as money moving between customers.

import { count, shorten, total } from "../lib/format.js";
import { drawGraph } from "../lib/graph.js";
import { go, href } from "../lib/router.js";

const MOST_IN_A_RING = 12;
const MOST_IN_COLUMNS = 24;

export const openCustomer = (node) => go(href("customers", node.id));

/** One arrow for each pair, numbered by its first payment. `customers` are the ring; others are drawn in grey. */
export function moneyFlow(payments, customers, height = 360) {
  const members = new Set(customers);
  const ids = [...new Set([...payments.flatMap(({ sender, receiver }) => [sender, receiver]), ...customers])];
  const sellers = new Set(payments.filter(({ type }) => type === "purchase").map(({ receiver }) => receiver));
  const pairs = [...Map.groupBy(payments, ({ sender, receiver }) => JSON.stringify([sender, receiver])).values()];
  const edges = pairs.map((some) => ({
    source: some[0].sender,
    target: some[0].receiver,
    label: `${some.length > 1 ? count(some.length, "payment") : `#${payments.indexOf(some[0]) + 1} ${some[0].type}`}\n${shorten(total(some), 28)}`,
    colour: some.every(({ type }) => type === "purchase") ? "series-1" : "series-4",
    width: Math.min(1.5 + Math.sqrt(some.length) / 2, 5),
  }));
  const nodes = ids.map((id) => ({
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
    height,
    layout: layoutFor(ids, edges),
    label: `${count(payments.length, "payment")} among ${count(ids.length, "customer")}`,
    legend: legend.filter(([token]) => used.has(token)),
    onNode: openCustomer,
  });
}

function layoutFor(ids, edges) {
  const closed = ids.every(
    (id) => edges.some((edge) => edge.source === id) && edges.some((edge) => edge.target === id),
  );
  if (closed && ids.length <= MOST_IN_A_RING) return "ring";
  return ids.length <= MOST_IN_COLUMNS ? "flow" : "force";
}
