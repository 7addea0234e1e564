// One alert's page.

import found from "../found.js";
import { api, path } from "../lib/api.js";
import { h, icon, mount } from "../lib/dom.js";
import { count, duration, percent, sentence, words } from "../lib/format.js";
import { field, form, input } from "../lib/forms.js";
import { go, href } from "../lib/router.js";
import { can } from "../lib/session.js";
import { shortcuts } from "../lib/shortcuts.js";
import { pagedTable } from "../lib/table.js";
import { button, card, facts, later, notice, page, score, stats, time, toast } from "../lib/ui.js";
import { alertColumns, alertStatus, customerNames } from "./alert-tables.js";
import { alertFlow } from "./flow.js";
import { addToCase, allow, evidencePack } from "./gathering.js";
import { history } from "./history.js";
import { notes } from "./notes.js";
import { timeline } from "./payments.js";
import { change, lastQueue, oneAtATime, STALE, verdicts } from "./verdict.js";

const MOST_PAYMENTS = 200;
const FRACTION = /(^|_)(gap|share)$/;

export async function alertPage({ id, signal }) {
  const route = path`/v1/alerts/${id}`;
  const [alert, cited] = await Promise.all([api.get(route), api.get(`${route}/payments`, { limit: MOST_PAYMENTS })]);
  const [detector, view] = await Promise.all([
    // An alert outlives a detector whose folder has been removed.
    api
      .get(path`/v1/detectors/${alert.detector}`)
      .catch((error) => (error.status === 404 ? null : Promise.reject(error))),
    found.evidence.includes(alert.detector) ? import(`../evidence/${alert.detector}.js`) : {},
  ]);
  // Where not all fit, those that the summary speaks of matter most.
  const payments = (cited.next && alert.evidence.payments) || cited.items;
  const cut =
    cited.next &&
    `Showing ${payments.length} of ${count(alert.transactions.length, "payment")}. The evidence pack has them all.`;
  const state = h("span");
  const past = history(`${route}/history`);
  const browser = h(
    "a.button",
    { href: alert.browser_url, target: "_blank", rel: "noreferrer" },
    icon("external-link"),
    "Open in Neo4j Browser",
  );

  return page(
    {
      title: [detector?.title ?? words(alert.detector), state],
      back: ["Alerts", lastQueue.address],
      actions: [evidencePack(route, id), browser, stepper(id, signal)],
    },
    h(
      "div.split",
      h(
        "div.stack",
        alert.reopened && notice("warn", h("strong", "Reopened. "), sentence(alert.reopened.reason)),
        card(
          null,
          h("p.summary", alert.summary),
          view.flow !== false && payments.length > 0 && alertFlow(alert, payments),
          view.flow !== false && cut && h("p.muted", cut),
        ),
        view.default && later(() => view.default(alert)),
        payments.length > 0 && card({ title: "Timeline", note: cut }, timeline(payments, alert.reopened?.transactions)),
        !view.default && evidence(alert),
        card(
          "Alerts that share a customer",
          pagedTable(`${route}/related`, { limit: 5 }, alertColumns, h("p.muted", "None.")),
        ),
      ),
      h(
        "div.stack",
        verdictCard(alert, { signal, state, past }),
        about(alert),
        card("History", past),
        detector && card({ title: "About this detector" }, h("p.notes", detector.description), notes(detector)),
      ),
    ),
  );
}

function verdictCard(first, { signal, state, past }) {
  let alert = first;
  mount(state, alertStatus(alert));
  if (!can("investigate"))
    return card(
      "Verdict",
      facts([["Assignee", alert.assignee]]),
      h("p.muted", "Your key can read alerts, and not judge them."),
    );

  const comment = h("textarea", { name: "comment", rows: 2, placeholder: "Saved with the verdict, or by itself" });
  const assignee = input("assignee", { value: alert.assignee, placeholder: "Nobody" });
  const buttons = h("div.verdicts");

  function show(latest) {
    if (latest.assignee !== alert.assignee) assignee.value = latest.assignee ?? "";
    alert = latest;
    mount(state, alertStatus(alert));
    const offered = verdicts().filter(([, , edit]) => edit.status && edit.status !== alert.status);
    mount(
      buttons,
      offered.map(([shortcut, label, edit, { kind }]) => button(label, () => save(edit), { shortcut, kind })),
    );
  }

  const inTurn = oneAtATime();
  const save = (edit) => inTurn(() => send(edit));

  async function send(edit) {
    try {
      const [saved] = await change([alert], { assignee: assignee.value, comment: comment.value, ...edit });
      comment.value = "";
      show(saved);
      toast(edit.status === "confirmed" ? "Confirmed. Its customers are now marked as bad." : "Saved.");
    } catch (error) {
      if (error.status !== 412) throw error;
      show(await api.get(path`/v1/alerts/${alert.id}`));
      toast(STALE, "danger");
    }
    past.reload();
  }

  show(alert);
  const keys = Object.fromEntries(verdicts().map(([letter, label, edit]) => [letter, [label, () => save(edit)]]));
  shortcuts({ ...keys, m: ["Write a comment", () => comment.focus()] }, signal);
  const actions = [
    !alert.case && button("Add to a case", () => addToCase([alert])),
    button("Allow-list", () => allow(alert.customers, alert.detector)),
  ];
  const editor = form(
    { label: "Save", submit: () => save({}), actions },
    field("Comment", comment),
    field("Assignee", assignee),
  );

  return card("Verdict", buttons, editor);
}

function about(alert) {
  return card(
    "Details",
    facts([
      ["Score", score(alert.score)],
      ["Customers", customerNames(alert.customers)],
      alert.case && ["Case", h("a", { href: href("cases", alert.case) }, "Open the case")],
      ["Raised", time(alert.created)],
      [
        "Detector",
        h(
          "a",
          { href: href("detectors", alert.detector), title: alert.template_hash },
          `${alert.detector}, version ${alert.version}`,
        ),
      ],
    ]),
    h("details.notes", h("summary", "Parameters"), facts(alert.params)),
  );
}

function evidence(alert) {
  const { payments, payments_not_shown, ...rest } = alert.evidence;
  const [figures, others] = [true, false].map((wanted) =>
    Object.entries(rest).filter(([, value]) => (typeof value === "number") === wanted),
  );
  const figure = ([name, value]) =>
    name.endsWith("_seconds")
      ? [words(name.replace(/_seconds$/, "")), duration(value)]
      : [words(name), FRACTION.test(name) ? percent(value) : value];
  return (
    Object.keys(rest).length > 0 &&
    card(
      "Evidence",
      figures.length > 0 && stats(figures.sort().map(figure)),
      others.length > 0 && facts(Object.fromEntries(others)),
    )
  );
}

function stepper(id, signal) {
  const { ids, address } = lastQueue;
  const at = ids.indexOf(id);
  const step = (by) => () => at >= 0 && ids[at + by] && go(href("alerts", ids[at + by]));
  lastQueue.at = id;
  shortcuts(
    { j: ["Next alert", step(1)], k: ["Previous alert", step(-1)], u: ["Back to the queue", () => go(address)] },
    signal,
  );
  return (
    at >= 0 && [
      button("Previous alert", step(-1), { symbol: "chevron-left", quiet: true, disabled: at === 0 }),
      button("Next alert", step(1), { symbol: "chevron-right", quiet: true, disabled: at === ids.length - 1 }),
    ]
  );
}
