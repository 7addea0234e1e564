// Changing alerts. Each change names the revisions that the user saw, so that a colleague's is never overwritten.

import { api } from "../lib/api.js";
import { caller } from "../lib/session.js";

/** Key, label, change, and the button's look. */
export const verdicts = () => [
  ["c", "Confirm", { status: "confirmed" }, { symbol: "flag", kind: "danger" }],
  ["d", "Dismiss", { status: "dismissed" }, { symbol: "x" }],
  ["i", "Investigate", { status: "investigating" }, { symbol: "eye" }],
  ["r", "Reopen", { status: "open" }, { symbol: "rotate-ccw" }],
  ["a", "Assign to me", { assignee: caller.name }, { symbol: "user" }],
];

/** The alerts as they are afterwards. If any has changed meanwhile, none is changed and the error's status is 412. */
export async function change(alerts, edit) {
  const revisions = Object.fromEntries(alerts.map((alert) => [alert.id, alert.revision]));
  return (await api.patch("/v1/alerts", { ...edit, ids: Object.keys(revisions), revisions })).items;
}

export const STALE = "Someone else changed this meanwhile, so your change was not saved. The page now shows theirs.";

/** The queue as last shown, for stepping through it from an alert's page. */
export const lastQueue = { address: "#/alerts", ids: [], at: null };

/** Keys pressed faster than the service answers still act in order, each on what the one before left. */
export function oneAtATime() {
  let pending = Promise.resolve();
  return (action) => {
    const turn = pending.then(action);
    pending = turn.catch(() => {});
    return turn;
  };
}
