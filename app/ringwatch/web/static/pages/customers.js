import found from "../found.js";
import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { count, shorten, total } from "../lib/format.js";
import { field, form, input, select } from "../lib/forms.js";
import { drawGraph } from "../lib/graph.js";
import { go, href, refresh } from "../lib/router.js";
import { can } from "../lib/session.js";
import { pagedTable } from "../lib/table.js";
import { badge, button, card, customerLink, empty, later, list, notice, page, stats, time } from "../lib/ui.js";
import { alertColumns } from "../parts/alert-tables.js";
import { openCustomer } from "../parts/flow.js";
import { allow } from "../parts/gathering.js";
import { paymentColumns } from "../parts/payments.js";

export const nav = { title: "Customers", icon: "users", group: "Investigate", order: 3 };

const COUNTERPARTIES = 10;

export default ({ id }) => (id ? customerPage(id) : search());

function search() {
  async function submit({ id }) {
    await api.get("/v1/customer", { id });
    await go(href("customers", id));
  }
  const sources = (seed) =>
    h(
      "div.names",
      seed.sources.map((source) =>
        source === "manual" ? "by hand" : h("a", { href: href("alerts", source) }, source),
      ),
    );
  return page(
    { title: "Customers" },
    card(null, form({ label: "Open", submit, inline: true }, field("Customer id", input("id", { required: true })))),
    card(
      { title: "Marked as bad", note: "Seed expansion starts from these customers." },
      pagedTable(
        "/v1/seeds",
        {},
        [
          { title: "Customer", cell: (seed) => customerLink(seed.id) },
          { title: "Marked", wide: true, cell: sources },
        ],
        empty(
          "Nobody is marked as bad",
          "Confirming an alert marks its customers. You can also mark one on their own page.",
        ),
      ),
    ),
  );
}

async function customerPage(id) {
  const customer = await api.get("/v1/customer", { id });
  async function mark() {
    await api[customer.seed ? "delete" : "put"](path`/v1/seeds/${id}`);
    await refresh();
  }
  const name = (other) => (other === id ? h("span.name", shorten(id, 32)) : customerLink(other));
  return page(
    {
      title: [h("bdi", id), customer.merchant && badge("Merchant"), customer.seed && badge("Marked as bad", "danger")],
      back: ["Customers", href("customers")],
      actions: can("investigate") && [
        button("Allow-list", () => allow([id]), { symbol: "shield-check" }),
        button(customer.seed ? "Remove the mark" : "Mark as bad", mark, { symbol: "flag" }),
      ],
    },
    stats([
      ["Alerts", customer.alerts],
      ["Payments sent", customer.sent],
      ["Payments received", customer.received],
      ["First payment", time(customer.first_payment)],
      ["Last payment", time(customer.last_payment)],
    ]),
    customer.alerts > 0 && card("Alerts", pagedTable("/v1/alerts", { customer: id, limit: 5 }, alertColumns)),
    neighbourhood(id),
    counterparties(id),
    card(
      "Payments",
      pagedTable("/v1/customer/payments", { id, limit: 10 }, paymentColumns(name), empty("No payments")),
    ),
    found.customer.map((section) => later(async () => (await import(`../customer/${section}.js`)).default(customer))),
  );
}

const whyCut = (answer, what) => answer.cut && notice("accent", h("strong", `${what} `), list(answer.cut_reasons));

function neighbourhood(id) {
  const hops = select(
    "hops",
    [1, 2, 3].map((many) => [many, count(many, "hop")]),
    1,
    { "aria-label": "Hops", onchange: () => drawing.reload() },
  );
  const drawing = later(async () => {
    const answer = await api.get("/v1/customer/neighbourhood", { id, hops: hops.value });
    const colour = (each) => (each.id === id ? "series-1" : each.seed ? "series-4" : each.alerts ? "series-2" : "node");
    return [
      drawGraph({
        nodes: answer.customers
          .toSorted((one, other) => one.hops - other.hops)
          .map((each) => ({
            id: each.id,
            colour: colour(each),
            size: [36, 22][each.hops] ?? 14,
            shape: each.merchant ? "round-rectangle" : "ellipse",
          })),
        edges: answer.links.map((link) => ({
          source: link.sender,
          target: link.receiver,
          ...(link.sender === id || link.receiver === id
            ? { label: shorten(total(link.totals), 28) }
            : { colour: "line-strong" }),
          width: Math.min(0.5 + Math.sqrt(link.payments) / 2, 5),
        })),
        height: 480,
        layout: "radial",
        label: `${count(answer.customers.length, "customer")} within ${count(+hops.value, "hop")}`,
        legend: [
          ["series-1", "This customer"],
          ["series-4", "Marked as bad"],
          ["series-2", "In an alert"],
          ["node", "Others; a square is a merchant"],
        ],
        onNode: openCustomer,
      }),
      whyCut(answer, "The drawing is cut."),
    ];
  });
  return card({ title: "Neighbourhood", actions: hops }, drawing);
}

function counterparties(id) {
  const flow = (way) => (party) =>
    party[way] ? [total(party[way].totals), h("span.muted", ` in ${party[way].payments}`)] : "–";
  const columns = [
    {
      title: "Customer",
      wide: true,
      cell: (party) =>
        h(
          "div.row",
          customerLink(party.id),
          party.merchant && badge("Merchant"),
          party.seed && badge("Marked as bad", "danger"),
        ),
    },
    { title: "Alerts", numeric: true, cell: (party) => party.alerts },
    { title: "Sent to them", numeric: true, cell: flow("sent") },
    { title: "Received from them", numeric: true, cell: flow("received") },
  ];
  const rows = pagedTable(
    "/v1/customer/counterparties",
    { id, limit: COUNTERPARTIES },
    columns,
    empty("No counterparties"),
    (first) => whyCut(first, "These figures leave out older payments."),
  );
  return card("Counterparties", rows);
}
