// The queue's rows: a cursor, a selection, and verdicts on them.

import { api, path } from "../lib/api.js";
import { h, mount } from "../lib/dom.js";
import { count, number, shorten } from "../lib/format.js";
import { go, href } from "../lib/router.js";
import { can } from "../lib/session.js";
import { shortcuts } from "../lib/shortcuts.js";
import { table, tableRow } from "../lib/table.js";
import { button, card, toast } from "../lib/ui.js";
import { alertColumns } from "./alert-tables.js";
import { addToCase } from "./gathering.js";
import { change, lastQueue, oneAtATime, STALE, verdicts } from "./verdict.js";

/** `first` is the first page of `query`. A judged alert keeps its row, so that nothing shifts under the cursor. */
export function queue(first, query, { signal, onChange }) {
  const alerts = [];
  const chosen = new Set();
  const judges = can("investigate");
  const undoable = [];
  const inTurn = oneAtATime();
  let [cursor, next] = [0, null];

  const all = h("input", { type: "checkbox", "aria-label": "Select all", onchange: () => choose(alerts, all.checked) });
  const box = (alert) =>
    h("input", {
      type: "checkbox",
      "aria-label": `Select ${alert.id}`,
      onchange: ({ target }) => choose([alert], target.checked),
    });
  const columns = [
    judges && { title: all, cell: box },
    ...alertColumns,
    { title: "Assignee", cell: ({ assignee }) => (assignee ? shorten(assignee) : h("span.muted", "–")) },
  ];
  const rows = table(columns, []);
  const body = rows.querySelector("tbody");
  const [selection, footer] = [h("span.muted.selection"), h("div.more")];

  function add(page) {
    const known = new Set(alerts.map((alert) => alert.id));
    const fresh = page.items.filter((alert) => !known.has(alert.id));
    alerts.push(...fresh);
    body.append(...fresh.map((alert) => tableRow(columns, alert)));
    next = page.next;
    mount(footer, next && button("Show more", () => inTurn(more)));
    Object.assign(lastQueue, { address: location.hash, ids: alerts.map((alert) => alert.id) });
    paint();
  }

  const more = async () => next && add(await api.get("/v1/alerts", { ...query, cursor: next }));

  function paint() {
    alerts.forEach((alert, index) => {
      body.rows[index].ariaCurrent = index === cursor ? "true" : null;
      if (judges) body.rows[index].querySelector("input").checked = chosen.has(alert.id);
    });
    Object.assign(all, {
      checked: chosen.size === alerts.length,
      indeterminate: chosen.size > 0 && chosen.size < alerts.length,
    });
    mount(
      selection,
      chosen.size
        ? `${number(chosen.size)} selected`
        : [h("kbd", "j"), " ", h("kbd", "k"), " to move, ", h("kbd", "?"), " for all keys"],
    );
  }

  function choose(some, on) {
    for (const { id } of some) chosen[on ? "add" : "delete"](id);
    paint();
  }

  async function move(by) {
    if (cursor + by >= alerts.length) await more();
    cursor = Math.max(0, Math.min(cursor + by, alerts.length - 1));
    paint();
    body.rows[cursor].querySelector("a").focus({ preventScroll: true });
    body.rows[cursor].scrollIntoView({ block: "nearest" });
  }

  function show(changed) {
    for (const alert of changed) {
      const index = alerts.findIndex(({ id }) => id === alert.id);
      alerts[index] = alert;
      body.rows[index].replaceWith(tableRow(columns, alert));
    }
    paint();
    onChange();
  }

  async function save(some, edit) {
    try {
      show(await change(some, edit));
      return true;
    } catch (error) {
      if (error.status !== 412) throw error;
      show(await Promise.all(some.map(({ id }) => api.get(path`/v1/alerts/${id}`))));
      toast(STALE, "danger");
    }
  }

  const targets = () => (chosen.size ? alerts.filter(({ id }) => chosen.has(id)) : [alerts[cursor]]);

  async function judge(edit) {
    const some = targets();
    if (!(await save(some, edit))) return;
    const [[field, value]] = Object.entries(edit);
    undoable.push({ field, before: some });
    toast(
      `${count(some.length, "alert")} ${field === "status" ? `marked ${value}` : "assigned to you"}. Press z to undo.`,
    );
    const step = field === "status" && !chosen.size ? 1 : 0;
    chosen.clear();
    await move(step);
  }

  async function undo() {
    if (!undoable.length) return toast("There is nothing to undo.");
    const { field, before } = undoable.pop();
    for (const [value, some] of Map.groupBy(before, (alert) => alert[field])) {
      const ids = new Set(some.map(({ id }) => id));
      if (
        !(await save(
          alerts.filter(({ id }) => ids.has(id)),
          { [field]: value },
        ))
      )
        return;
    }
    toast("Undone.");
    await move(alerts.findIndex(({ id }) => id === before[0].id) - cursor);
  }

  const key = (label, action, options) => [label, () => inTurn(action), options];
  shortcuts(
    {
      j: key("Next alert", () => move(1), { repeats: true }),
      k: key("Previous alert", () => move(-1), { repeats: true }),
      Enter: key("Open the alert", () => go(href("alerts", alerts[cursor].id))),
      ...(judges && {
        x: key("Select the alert", () => choose([alerts[cursor]], !chosen.has(alerts[cursor].id))),
        ...Object.fromEntries(verdicts().map(([letter, label, edit]) => [letter, key(label, () => judge(edit))])),
        z: key("Undo", undo),
      }),
    },
    signal,
  );
  for (const event of ["focusin", "pointerdown"])
    body.addEventListener(event, ({ target }) => {
      cursor = target.closest("tr").sectionRowIndex;
      paint();
    });
  cursor = Math.max(
    0,
    first.items.findIndex(({ id }) => id === lastQueue.at),
  );
  add(first);

  const buttons = verdicts().map(([shortcut, label, edit, look]) =>
    button(label, () => inTurn(() => judge(edit)), { shortcut, ...look }),
  );
  buttons.push(button("Add to a case", () => addToCase(targets()), { symbol: "briefcase" }));
  return h("div.queue", card(null, h("div.toolbar", selection, judges && h("div.row", buttons)), rows, footer));
}
