import { api } from "../lib/api.js";
import { h, mount } from "../lib/dom.js";
import { sentence } from "../lib/format.js";
import { field, form, input, select } from "../lib/forms.js";
import { table } from "../lib/table.js";
import { card, list, notice, shown } from "../lib/ui.js";
import { paymentColumns } from "../parts/payments.js";

// These score whole networks or logs, so they have no nearest miss. A user's own detector is offered.
const NOT_PATTERNS = ["seed_expansion", "syndicate", "cash_out_group", "process_deviation"];

const MISSES = [
  { title: "Condition", cell: (miss) => h("code", miss.condition) },
  { title: "Limit", cell: (miss) => shown(miss.limit) },
  { title: "Would match with", wide: true, cell: (miss) => shown(miss.needed) },
];

export default async function ({ id }) {
  const patterns = (await api.get("/v1/detectors")).items.filter(({ name }) => !NOT_PATTERNS.includes(name));
  const result = h("div.later");
  async function submit({ detector, transaction }) {
    mount(result);
    const answer = await api.post("/v1/why-not", { detector, ...(transaction ? { transaction } : { customer: id }) });
    mount(
      result,
      notice("accent", answer.summary),
      !answer.complete && notice("warn", h("strong", "Not everything was searched."), list(answer.notes.map(sentence))),
      answer.misses.length > 0 && table(MISSES, answer.misses),
      answer.payments.length > 0 && table(paymentColumns(), answer.payments),
    );
  }
  return card(
    {
      title: "Why not?",
      note: "The nearest miss of a pattern at its default parameters, and the condition that fails.",
    },
    form(
      { label: "Explain", submit, inline: true },
      field(
        "Pattern",
        select(
          "detector",
          patterns.map(({ name, title }) => [name, title]),
          "refund_cycle",
        ),
      ),
      field("Payment id", input("transaction", { placeholder: "Any of this customer's" })),
    ),
    result,
  );
}
