// One function on one screen: its diagram, and the devices, common causes and errors that it has.

import { join, own } from "../base/pointers.js";
import { focusAt, h } from "../base/view.js";
import { button, card, labelled, select } from "../base/widgets.js";
import { field, form } from "../forms/form.js";
import { isGrave, noteList } from "../forms/notes.js";
import { clash } from "../forms/references.js";
import { nameInput } from "../forms/table.js";
import { chosen, notesWithin } from "../state/result.js";
import { choose } from "../state/screen.js";
import { set, store, valueAt } from "../state/store.js";
import { diagram } from "./diagram.js";
import { devicesOf, listing, ROLES } from "./parts.js";
import { studyTable, TABLES } from "./tables.js";

const HEADING = [
  ["kind", "Kind"],
  ["target/sil", "Target SIL"],
  ["target/rrf", "or target RRF"],
  ["target/pfd", "or target PFD"],
  ["architecture_route", "Architecture route"],
];

function addFunction() {
  let number = 1;
  while (clash(store.model, "/functions", `SIF-${number}`)) number += 1;
  const tag = `SIF-${number}`;
  set(join("/functions", tag), { kind: "sif" });
  choose("/functions", tag);
  focusAt(join("/functions", tag));
}

/** @param {string} tag */
function heading(tag) {
  const at = join("/functions", tag);
  const tags = Object.keys(store.model.functions);
  return [
    h(
      "div.bar",
      {},
      select(
        tags.map((name) => [name, name]),
        tag,
        (name) => choose("/functions", name),
        { "aria-label": "Function", class: "picker" },
      ),
      h("span.gap"),
      button("Add a function", addFunction),
      button("Delete", () => set(at, undefined), { "aria-label": `Delete ${tag}` }),
    ),
    h(
      "div.fields.narrow",
      {},
      labelled("Tag", nameInput(at, "/functions", "Tag of the function")),
      HEADING.map(([key, name]) => field(`${at}/${key}`, name, false)),
    ),
  ];
}

export function functions() {
  const tag = chosen("/functions");
  if (tag === undefined) {
    const hint =
      "A function is a trip, an alarm or a control loop: sensors, a logic solver and final elements.";
    return card(
      "Start with a function",
      hint,
      button("Add a function", addFunction, { class: "primary", "data-at": "/functions" }),
    );
  }
  const at = join("/functions", tag);
  const devices = devicesOf(valueAt(at)).filter(
    (name) => own(store.model.devices, name) !== undefined,
  );
  const groups = listing(store.model.common_causes, "devices", devices);
  const all = store.model.human_errors ?? {};
  // An error that defeats nothing yet is shown too, so that its row stays while it is edited.
  const errors = [
    ...listing(all, "defeats", [tag, ...devices]),
    ...Object.keys(all).filter((name) => !all[name]?.defeats?.length),
  ];
  const placed = [...ROLES, ...HEADING.map(([key]) => key)].flatMap((key) =>
    notesWithin(`${at}/${key}`),
  );
  const general = notesWithin(at).filter((note) => !placed.includes(note));
  const rest = form(at, [...ROLES, "kind", "architecture_route", "curve"]);
  return [
    h(
      "section.card",
      { "aria-label": "Block diagram" },
      heading(tag),
      diagram(tag),
      noteList(general.filter(isGrave)),
      h("details", {}, h("summary", {}, "Demand mode, requirements and other fields"), rest),
    ),
    devices.length > 0 &&
      card(
        "Its devices",
        TABLES.devices.hint,
        studyTable("devices", { only: devices, fixed: true }),
      ),
    groups.length > 0 &&
      card("Its common causes", "", studyTable("common_causes", { only: groups, fixed: true })),
    card(
      "Its human errors",
      TABLES.human_errors.hint,
      studyTable("human_errors", {
        only: Object.keys(all).filter((name) => errors.includes(name)),
        start: { defeats: [tag] },
      }),
    ),
  ];
}
