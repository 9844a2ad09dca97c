// The editor: its tabs, and the way from a note to its field.

import { isObject, join, parent, split } from "../base/pointers.js";
import { focusAt, h } from "../base/view.js";
import { button, card } from "../base/widgets.js";
import { count, label, methodName } from "../base/words.js";
import { form } from "../forms/form.js";
import { isGrave, noteList, plainly } from "../forms/notes.js";
import { objectAt } from "../forms/schema.js";
import { turnTo } from "../forms/table.js";
import { ask, questionsFor } from "../questions/ask.js";
import { pane } from "../results/pane.js";
import { withoutReading } from "../state/reading.js";
import { notesWithin } from "../state/result.js";
import { choose, screen, show } from "../state/screen.js";
import { service } from "../state/service.js";
import { store, valueAt } from "../state/store.js";
import { busy } from "../state/tasks.js";
import { functions } from "../study/functions.js";
import { scenarios } from "../study/scenarios.js";
import { studyTable, TABLES } from "../study/tables.js";
import { openAsStudy } from "./files.js";
import { source } from "./source.js";
import { takeAway } from "./takeaway.js";

/** A study's tabs have the names of its collections. @type {Record<string, () => Child>} */
const STUDY = {
  functions,
  scenarios,
  ...Object.fromEntries(
    Object.entries(TABLES).map(([name, { title, hint }]) => [
      name,
      () => card(title, hint, studyTable(name)),
    ]),
  ),
  study: () =>
    card(
      "The study",
      "What holds for the whole plant.",
      form("", [...Object.keys(STUDY), "curve"]),
    ),
};
/** @type {Record<string, string>} */
const TAB_NAMES = { device_types: "Types", tests: "Tests", json: "JSON" };

function inputs() {
  const { method } = store.model;
  const [, ...about] = (objectAt("")?.description ?? "").split("\n\n");
  const convert = () =>
    openAsStudy(
      store.name,
      JSON.stringify(withoutReading(store.model, store.reading)),
      "",
      store.reading,
    );
  return card(
    service.setup.methods[method]?.summary ?? methodName(method),
    plainly(about.join(" ")),
    ["sif", "lopa"].includes(method) &&
      h(
        "div.bar",
        {},
        button("Open as a study", convert, busy("study")),
        h("span.hint", {}, "for block diagrams, shared devices and bypasses"),
      ),
    form(""),
  );
}

/** @returns {Record<string, () => Child>} */
const tabs = () => ({
  ...(store.model.method === "study" ? STUDY : { inputs }),
  json: source,
  ...(questionsFor(store.model).length > 0 && { ask: () => ask(reveal) }),
  take_away: takeAway,
});

/** Goes to a field: in its tab if it is shown there, and otherwise in its holder's dialog.
 * @param {string} at */
async function reveal(at) {
  const [collection, name] = split(at);
  const inStudy = Object.hasOwn(STUDY, collection) ? collection : "study";
  show({ tab: store.model.method === "study" ? inStudy : "inputs", details: [] });
  if (name !== undefined) {
    choose(join("", collection), name);
    turnTo(join("", collection), name);
  }
  for (let place = at; place; place = parent(place)) {
    if (await focusAt(place)) return;
    if (!parent(place) || !isObject(valueAt(parent(place)))) continue;
    show({ details: [parent(place)] });
    if (await focusAt(place)) return;
    show({ details: [] });
  }
}

/** @param {string} name @param {boolean} current */
function tab(name, current) {
  const notes = name in STUDY ? notesWithin(join("", name)).filter(isGrave) : [];
  const flag =
    notes.length > 0 &&
    h(
      "span.count",
      { class: notes[0].severity, title: `${count(notes.length, "thing")} to look at` },
      notes.length,
    );
  return button([TAB_NAMES[name] ?? label(name), flag], () => show({ tab: name }), {
    "aria-current": current && "page",
    class: name,
  });
}

function reading() {
  const notes = store.reading.map(
    (message) => /** @type {Note} */ ({ severity: "info", pointer: "", message }),
  );
  return (
    notes.length > 0 &&
    h(
      "details.card",
      { key: store.id, open: true },
      h("summary", {}, `${count(notes.length, "note")} on how the file was read`),
      noteList(notes),
    )
  );
}

export function editorView() {
  const all = tabs();
  const current = screen.tab in all ? screen.tab : Object.keys(all)[0];
  return h(
    "div.workbench",
    {},
    h(
      "nav.tabs",
      { "aria-label": "Parts of the work" },
      Object.keys(all).map((name) => tab(name, name === current)),
    ),
    h(
      "main.editor",
      { key: `${store.id} ${current}` },
      current === Object.keys(all)[0] && reading(),
      all[current](),
    ),
    pane(reveal),
  );
}
