import { h } from "../lib/dom.js";
import { shorten } from "../lib/format.js";
import { field, form, input } from "../lib/forms.js";
import { go, href } from "../lib/router.js";
import { pagedTable } from "../lib/table.js";
import { card, empty, time } from "../lib/ui.js";
import { changes } from "./history.js";

function subject({ action, subject }) {
  const [kind] = action.split(".");
  return ["alert", "case"].includes(kind)
    ? h("a", { href: href(`${kind}s`, subject) }, subject)
    : h("span", { title: subject }, shorten(subject, 32));
}

const COLUMNS = [
  { title: "Time (UTC)", cell: (entry) => time(entry.time) },
  { title: "By", cell: (entry) => entry.by },
  { title: "Action", cell: (entry) => entry.action },
  { title: "Subject", cell: subject },
  { title: "Change", wide: true, cell: (entry) => [changes(entry), entry.comment && h("blockquote", entry.comment)] },
];

export const audit = ({ by, kind, subject }) => [
  form(
    { label: "Filter", inline: true, submit: (values) => go(href("admin", "audit", values)) },
    field("By", input("by", { value: by })),
    field("Kind", input("kind", { value: kind, placeholder: "alert, case, key …" })),
    field("Subject", input("subject", { value: subject })),
  ),
  card(null, pagedTable("/v1/audit", { by, kind, subject }, COLUMNS, empty("No entries"))),
];
