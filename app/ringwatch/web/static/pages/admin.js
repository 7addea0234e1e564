import { href } from "../lib/router.js";
import { page, tabs } from "../lib/ui.js";
import { audit } from "../parts/audit.js";
import { keys } from "../parts/keys.js";
import { webhooks } from "../parts/webhooks.js";

export const nav = { title: "Admin", icon: "settings", group: "Operate", order: 90, needs: "administer" };

const SECTIONS = [
  ["keys", "Keys", keys],
  ["webhooks", "Webhooks", webhooks],
  ["audit", "Audit trail", audit],
];

export default function ({ id, query }) {
  const [shown, , section] = SECTIONS.find(([name]) => name === id) ?? SECTIONS[0];
  return page(
    { title: "Admin" },
    tabs(
      "Section",
      SECTIONS.map(([name, title]) => [title, href("admin", name), name === shown]),
    ),
    section(query),
  );
}
