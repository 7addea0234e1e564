import { api, path, Refusal } from "../lib/api.js";
import { h, icon, mount } from "../lib/dom.js";
import { count } from "../lib/format.js";
import { ask, checkbox, field, form, input, select } from "../lib/forms.js";
import { follow } from "../lib/polling.js";
import { go, href } from "../lib/router.js";
import { table } from "../lib/table.js";
import { button, card, notice, page, stats, toast } from "../lib/ui.js";
import { detected, importPage, importsCard, rejectedRows } from "../parts/imports.js";
import { mappingFields } from "../parts/mapping.js";
import { paymentColumns } from "../parts/payments.js";

export const nav = { title: "Upload", icon: "upload", group: "Operate", order: 10, needs: "ingest" };

export default async function ({ id, signal }) {
  if (id) return follow(path`/v1/imports/${id}`, importPage, signal);
  const { items: saved } = await api.get("/v1/mappings", { limit: 1000 });
  const fields = mappingFields();
  const result = h("div.later");
  const chosen = h("strong", "Choose a file, or drop it here");
  const picker = h("input", { type: "file", "aria-label": "File of payments", onchange: preview });
  const editor = form({ label: "Preview", submit }, fields);
  let asked = 0;

  function preview() {
    if (!picker.files.length) return;
    mount(chosen, picker.files[0].name);
    mapping.hidden = false;
    editor.requestSubmit();
  }

  /** What is shown, and so what can be loaded, is always of the file and the mapping as they now stand. */
  function forget() {
    asked += 1;
    mount(result);
  }

  async function submit() {
    forget();
    const [turn, body] = [asked, new FormData()];
    body.set("file", picker.files[0] ?? refuse("Choose a file first."));
    body.set("mapping", JSON.stringify(fields.read()));
    try {
      const answer = await api.post("/v1/imports/preview", body);
      if (turn !== asked) return submit();
      fields.suggest(answer.parts[0]?.columns ?? [], answer.parts[0]?.mapping);
      mount(result, previewCards(answer, body));
    } catch (error) {
      if (turn !== asked) return submit();
      fields.suggest(columnsNamedIn(error.message));
      throw new Refusal(error.message.replace(/: add --map .*?\. (?=The columns are)/, ": choose them above. "));
    }
  }

  function useSaved({ target }) {
    fields.write(saved.find(({ name }) => name === target.value)?.mapping ?? {});
    forget();
    preview();
  }

  const keep = ({ name }) => api.put(path`/v1/mappings/${name}`, fields.read()).then(() => toast("Saved."));
  const actions = [
    saved.length > 0 &&
      select(null, [["", "No saved mapping"], ...saved.map(({ name }) => name)], "", {
        "aria-label": "Saved mapping",
        onchange: useSaved,
      }),
    button("Save the mapping", () =>
      ask({ title: "Save the mapping", label: "Save", submit: keep }, field("Name", input("name", { required: true }))),
    ),
  ];
  const mapping = card(
    {
      title: "Mapping",
      note: "Name a column, or a template such as {bank}/{account}, where detection needs help.",
      actions,
    },
    editor,
  );
  mapping.hidden = true;
  fields.addEventListener("input", forget);
  picker.addEventListener("input", forget);
  return page(
    { title: "Upload", lead: "See how a file reads before anything is stored. Loading a file twice adds nothing." },
    h(
      "div.drop",
      icon("upload"),
      chosen,
      h("span.muted", "Any format that ringwatch load reads, such as CSV, JSON, Excel or Parquet"),
      picker,
    ),
    mapping,
    result,
    importsCard(),
  );
}

function refuse(reason) {
  throw new Refusal(reason);
}

/** When detection fails there is no preview, and only the error lists the file's columns. */
function columnsNamedIn(message) {
  const listing = message.split("The columns are ")[1] ?? "";
  return [...listing.matchAll(/(?:^|, )(['"])(.*?)\1(?=, | \()/g)].map((found) => found[2]);
}

function previewCards(answer, body) {
  const strict = checkbox("Load nothing if any row is rejected");
  const load = async () =>
    go(href("upload", (await api.post("/v1/imports", body, { strict: strict.control.checked })).id));
  const actions = [
    strict,
    button(`Load ${count(answer.valid, "payment")}`, load, { kind: "primary", disabled: !answer.valid }),
  ];
  return [
    card(
      { title: "Preview", note: "The first rows, as they would be stored.", actions },
      stats([
        ["Rows read", answer.read],
        ["Valid", answer.valid],
        ["Repeated in the file", answer.duplicates],
        ["Rejected", answer.rejected],
      ]),
      answer.notes.map((note) => notice("warn", note)),
      h("div.notes", detected(answer.parts)),
      table(
        paymentColumns((id) => h("span.name", id)),
        answer.transactions,
      ),
    ),
    rejectedRows(answer),
  ];
}
