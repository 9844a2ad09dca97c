// The first screen: a new study, a file, a draft, an example, or any method.

import { h, redraw } from "../base/view.js";
import { button, card, chooser, iconButton } from "../base/widgets.js";
import { label, methodName } from "../base/words.js";
import { discard, drafts } from "../state/drafts.js";
import { say } from "../state/screen.js";
import { service } from "../state/service.js";
import { open, resume, store, titleOf } from "../state/store.js";
import { running } from "../state/tasks.js";
import { openFile } from "./files.js";

const FIRST_EXAMPLE = "overfill-plant";
const EMPTY_STUDY = {
  method: "study",
  mission_time_hours: 87600,
  tests: { yearly: { interval_hours: 8760 } },
};

/** @param {string} name A file of examples/, or a method. */
export function openExample(name) {
  const { examples, methods } = service.setup;
  if (Object.hasOwn(examples, name)) open(name, examples[name]);
  else if (Object.hasOwn(methods, name)) open(`${methodName(name)} example`, methods[name].example);
  else say(`There is no example “${name}”.`, true);
}

/** @param {string} title @param {string} text */
const caption = (title, text) => [h("strong", {}, title), h("span", {}, text)];

/** @param {Draft} draft */
function draftItem(draft) {
  const name = titleOf(draft);
  const forget = () => {
    if (!confirm(`Discard the draft “${name}”? This cannot be undone.`)) return;
    discard(draft.id);
    if (store.id === draft.id) store.model = null;
    redraw();
  };
  return h(
    "li",
    {},
    button(name, () => resume(draft), { class: "link" }),
    h(
      "span.hint",
      {},
      `${methodName(draft.model.method)}, ${new Date(draft.saved).toLocaleString()}`,
    ),
    iconButton("×", `Discard ${name}`, forget),
  );
}

function methodLists() {
  const all = Object.entries(service.setup.methods);
  return [...new Set(all.map(([, { group }]) => group))].map((group) => {
    const items = all
      .filter(([, method]) => method.group === group)
      .map(([name, { summary }]) =>
        h(
          "li",
          {},
          button(methodName(name), () => openExample(name), { class: "link" }),
          h("span.hint", {}, summary),
        ),
      );
    return h("section", {}, h("h3", {}, group), h("ul.methods", {}, items));
  });
}

export function openView() {
  const kept = drafts();
  const examples = Object.entries(service.setup.examples).map(([name, { method }]) =>
    h(
      "li",
      {},
      button(label(name.replaceAll("-", " ")), () => openExample(name), { class: "link" }),
      h("span.hint", {}, methodName(method)),
    ),
  );
  const fileText = running.has("open")
    ? "Reading…"
    : "A workbook, CSV, JSON, Open-PHA or Open-PSA file. Or drop it here.";
  return h(
    "main.page",
    {},
    h("h2.lead", {}, "Verify protection layers, with the people included"),
    h(
      "div.starts",
      {},
      button(
        caption(
          "Open the example plant",
          "A tank, its overfill trip and its scenarios, with the result.",
        ),
        () => openExample(FIRST_EXAMPLE),
        { class: "start first" },
      ),
      button(
        caption(
          "Start an empty study",
          "Build a trip on its block diagram, and see its SIL as you type.",
        ),
        () => open("New study", EMPTY_STUDY),
        { class: "start" },
      ),
      chooser("label.start", caption("Open a file", fileText), openFile),
    ),
    kept.length > 0 &&
      card(
        "Your drafts",
        "They are kept in this browser only, and not on the service.",
        h("ul.overview", {}, kept.map(draftItem)),
      ),
    card("More examples", "", h("ul.overview.columns", {}, examples)),
    card(
      "Every method",
      "Each opens as a form, filled in with an example.",
      h("div.columns", {}, methodLists()),
    ),
  );
}
