import { api, path } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { money, number, words } from "../lib/format.js";
import { href } from "../lib/router.js";
import { pagedTable, table } from "../lib/table.js";
import { card, customerLink, empty, notice, page, tabs } from "../lib/ui.js";
import { groupMap, largestFirst, portraitCard, rank, timeline } from "../parts/group.js";

const TITLE = "Cash-out groups";

export const nav = { title: TITLE, icon: "credit-card", group: "Investigate", order: 5 };

export default ({ id, query }) => (id ? groupPage(id) : overview(query));

function overview({ former }) {
  const columns = [
    { title: "Rank", cell: (each) => rank(each.rank) },
    { title: "Group", cell: (each) => h("a", { href: href("groups", each.id) }, each.id) },
    { title: "Main rule", wide: true, cell: (each) => words(each.portrait.mode ?? "–") },
    { title: "Merchants", numeric: true, cell: (each) => number(each.merchants.length) },
    { title: "Shared cards", numeric: true, cell: (each) => number(each.shared_cards) },
    { title: "Seed cards", numeric: true, cell: (each) => number(each.seed_cards) },
    { title: "Shared turnover", numeric: true, cell: (each) => money(each.shared_turnover, each.currency) },
    { title: "Alert", cell: (each) => each.alert && h("a", { href: href("alerts", each.alert) }, "View") },
  ];
  const nothing = empty("No groups", !former && "A sweep with the cash-out detector looks for them.");
  return page(
    { title: TITLE, lead: "Merchants that share cash-out cards. The rank is closeness, then scale: AA comes first." },
    tabs("Which groups", [
      ["Current", href("groups"), !former],
      ["No longer found", href("groups", null, { former: true }), Boolean(former)],
    ]),
    card(null, pagedTable("/v1/groups", former ? { current: "false" } : {}, columns, nothing)),
  );
}

async function groupPage(id) {
  const group = await api.get(path`/v1/groups/${id}`);
  const sum = (title, name) => ({ title, numeric: true, cell: (each) => money(each[name], group.currency) });
  const merchants = [
    { title: "Merchant", wide: true, cell: (each) => customerLink(each.id) },
    { title: "Shared cards", numeric: true, cell: (each) => number(each.cards) },
    sum("Shared turnover", "shared_turnover"),
    sum("All turnover", "turnover"),
  ];
  const cards = [
    { title: "Card", cell: (each) => customerLink(each.id) },
    { title: "Rules met", wide: true, cell: (each) => each.rules.map(words).join(", ") || "–" },
    { title: "Merchants", numeric: true, cell: (each) => number(each.merchants.length) },
    sum("Paid", "amount"),
  ];
  return page(
    {
      title: [`Group ${id}`, rank(group.rank)],
      back: [TITLE, href("groups")],
      actions: group.alert && h("a.button", { href: href("alerts", group.alert) }, "View the alert"),
    },
    !group.current && notice("accent", "The latest sweep of all payments did not find this group."),
    h("div.split", groupMap(group), portraitCard(group)),
    timeline(group),
    card("Merchants", table(merchants, group.merchants)),
    card("Cards", table(cards, largestFirst(group.cards))),
  );
}
