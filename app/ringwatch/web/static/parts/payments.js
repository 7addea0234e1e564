// Payments in a table, and along a line of time.

import { h } from "../lib/dom.js";
import { count, duration, money, secondsBetween, shorten, when } from "../lib/format.js";
import { table } from "../lib/table.js";
import { badge, customerLink, time } from "../lib/ui.js";

export const paymentColumns = (name = customerLink) => [
  { title: "Time (UTC)", cell: (payment) => time(payment.time) },
  { title: "From", cell: (payment) => name(payment.sender) },
  { title: "To", cell: (payment) => name(payment.receiver) },
  { title: "Amount", numeric: true, cell: (payment) => money(payment.amount, payment.currency) },
  { title: "Type", cell: (payment) => [payment.type, payment.status && [" ", badge(payment.status)]] },
  { title: "Id", cell: ({ id }) => h("span.muted", { title: id }, shorten(id, 16)) },
];

/** `payments` are oldest first. Those in `fresh` are marked as new. */
export function timeline(payments, fresh = []) {
  const rows = payments.map((payment, index) => ({ ...payment, index }));
  const gap = ({ index, time }) => index > 0 && `+ ${duration(secondsBetween(payments[index - 1].time, time))}`;
  const [moment, ...others] = paymentColumns();
  const columns = [
    { title: "#", cell: ({ index, id }) => [index + 1, fresh.includes(id) && [" ", badge("New", "warn")]] },
    moment,
    { title: "Gap", cell: (row) => h("span.muted", gap(row)) },
    ...others,
  ];
  return [strip(payments), h("div.scrolling", table(columns, rows))];
}

function strip(payments) {
  const [first, last] = [payments[0].time, payments.at(-1).time];
  const span = secondsBetween(first, last);
  if (!span) return null;
  // Heights compare amounts of one currency only.
  const byCurrency = Map.groupBy(payments, (payment) => payment.currency);
  const largest = new Map(
    [...byCurrency].map(([currency, some]) => [currency, Math.max(...some.map((each) => +each.amount)) || 1]),
  );
  const marks = payments.map((payment, index) =>
    h("i", {
      title: `#${index + 1}: ${money(payment.amount, payment.currency)} at ${when(payment.time)}`,
      class: payment.type === "purchase" ? "purchase" : null,
      style: {
        left: `${(secondsBetween(first, payment.time) / span) * 100}%`,
        height: `${(payment.amount / largest.get(payment.currency)) * 100}%`,
      },
    }),
  );
  return h(
    "div.strip",
    { role: "img", "aria-label": `${count(payments.length, "payment")} over ${duration(span)}` },
    h("div.strip-marks", marks),
    h("div.strip-axis", h("span", when(first)), h("span", duration(span)), h("span", when(last))),
  );
}
