// A function's block diagram, on which it is built.

import { isObject, join, lastKey, own, parent, put } from "../base/pointers.js";
import { focus, focusAt, h } from "../base/view.js";
import { button, dialog, iconButton, labelled, select, submitting } from "../base/widgets.js";
import { label, words } from "../base/words.js";
import { offer } from "../forms/chips.js";
import { isGrave, marks, noteList } from "../forms/notes.js";
import { clash } from "../forms/references.js";
import { notesWithin } from "../state/result.js";
import { closeDialog, openDetail, say, show } from "../state/screen.js";
import { change, set, store, valueAt } from "../state/store.js";
import * as parts from "./parts.js";

/** Asks for tags, each of which may be new or that of a device to share.
 * @param {string} title @param {[string, string][]} wanted Each as its label and a suggestion.
 * @param {string} hint @param {(study: Json, tags: string[]) => Json} add */
function askForTags(title, wanted, hint, add) {
  const typed = wanted.map(([, suggested]) => suggested);
  const submit = () => {
    const tags = typed.map((text) => clash(store.model, "/devices", text.trim()) ?? text.trim());
    const taken = tags.find((tag) => own(store.model.functions, tag));
    if (taken) return say(`“${taken}” is a function's tag.`, true);
    closeDialog();
    change(add(store.model, tags));
    focusAt(join("/devices", tags[0], "lambda_du_per_hour"));
  };
  /** @param {number} index */
  const input = (index) =>
    h("input", {
      value: typed[index],
      required: true,
      pattern: ".*\\S.*",
      autocomplete: "off",
      list: offer(["/devices"]),
      oninput: (event) => {
        typed[index] = event.target.value;
      },
    });
  const form = () =>
    submitting(
      submit,
      wanted.map(([name], index) => labelled(name, input(index))),
      h("p.hint", {}, `${hint} Give the tag of an existing device to share it.`),
      h("div.bar.last", {}, h("button.primary", {}, "Add")),
    );
  show({ dialog: () => dialog(title, closeDialog, form(), { key: title }) });
  focus("input");
}

/** The new channel is built like the last one.
 * @param {string} at The part to stand beside, or the vote to join. */
function addChannel(at) {
  const like = isObject(valueAt(at)) ? valueAt(at).of.at(-1) : valueAt(at);
  const tags = [...new Set(parts.tagsOf(like))];
  askForTags(
    "Add a channel",
    tags.map((tag) => [`Tag of the twin of ${tag}`, parts.twinTag(store.model, tag)]),
    "A new twin takes the figures, common causes and errors of the first.",
    (study, twins) => {
      const equipped = twins.reduce(
        (next, twin, i) => parts.withDevice(next, twin, tags[i]),
        study,
      );
      return parts.withChannel(
        equipped,
        at,
        parts.retagged(like, (tag) => twins[tags.indexOf(tag)]),
      );
    },
  );
}

/** @param {string} at @param {string} title */
const addInSeries = (at, title) =>
  askForTags(title, [["Tag", ""]], "A new tag is a new device.", (study, [tag]) =>
    parts.withInSeries(parts.withDevice(study, tag), at, tag),
  );

/** @param {string} at @param {string} role @param {string} func */
function block(at, role, func) {
  const tag = valueAt(at);
  const others = parts.functionsUsing(store.model, tag).filter((name) => name !== func);
  const errors = parts.listing(store.model.human_errors, "defeats", [tag]);
  const device = join("/devices", tag);
  const known = valueAt(device) !== undefined;
  const inVote = lastKey(parent(at)) === "of";
  const sharers = others.length > 2 ? `${others.length} functions` : others.join(", ");
  return h(
    "div.block",
    { "data-note": [...notesWithin(at), ...notesWithin(device)].find(isGrave)?.severity },
    button(tag, () => (known ? openDetail(device) : set(device, {})), {
      class: "tag",
      "data-at": at,
      title: known ? "All its fields" : "Make this device",
    }),
    others.length > 0 && h("span.shared", {}, `shared with ${sharers}`),
    h(
      "span.errors",
      {},
      errors.map((name) => h("span.human", {}, name)),
    ),
    h(
      "span.tools",
      {},
      !inVote && iconButton("∥", `Add a channel beside ${tag}`, () => addChannel(at)),
      iconButton("→", `Add a device in series after ${tag}`, () =>
        addInSeries(at, "Add a device in series"),
      ),
      iconButton("×", `Take ${tag} out`, () => change(parts.without(store.model, role, at))),
    ),
  );
}

/** @param {string[]} tags */
function addCommonCause(tags) {
  const stem = tags.join(", ").slice(0, 400);
  const name = clash(store.model, "/common_causes", stem) ? `${stem} (again)` : stem;
  change(put(store.model, join("/common_causes", name), { devices: tags }));
  focusAt(join("/common_causes", name, "beta"));
}

/** @param {string} at @param {string} role @param {string} func @returns {Drawn} */
function vote(at, role, func) {
  /** @type {{vote: string, of: Json[]}} */
  const { vote: given, of } = valueAt(at);
  const tags = [...new Set(parts.tagsOf(of))];
  const votes = new Set([...of.map((_, index) => `${index + 1}oo${of.length}`), given]);
  const linked = parts.listing(store.model.common_causes, "devices", tags).length > 0;
  const name = `Vote of ${tags.join(", ")}`;
  return h(
    "div.vote",
    {},
    h(
      "div.channels",
      {},
      of.map((_, index) => h("div.channel", {}, part(join(at, "of", index), role, func))),
    ),
    h(
      "div.voter",
      {},
      select(
        [...votes].map((text) => [text, text]),
        given,
        (text) => set(join(at, "vote"), text),
        {
          ...marks(join(at, "vote")),
          "aria-label": name,
        },
      ),
      button("+ channel", () => addChannel(at), {
        class: "link",
        "aria-label": `Add a channel to ${tags.join(", ")}`,
      }),
      !linked &&
        button("+ common cause", () => addCommonCause(tags), {
          class: "link",
          "aria-label": `Add a common cause of ${tags.join(", ")}`,
        }),
    ),
  );
}

/** @param {string} at @param {string} role @param {string} func @returns {Drawn} */
function part(at, role, func) {
  const value = valueAt(at);
  if (typeof value === "string") return block(at, role, func);
  if (Array.isArray(value?.of)) return vote(at, role, func);
  if (!Array.isArray(value)) return button("Not a part: remove it", () => set(at, undefined));
  return h(
    "div.series",
    {},
    value.map((_, index) => part(join(at, index), role, func)),
  );
}

/** @param {string} func */
export function diagram(func) {
  const at = join("/functions", func);
  const roles = parts.ROLES.map((role) => {
    const place = join(at, role);
    const title = `Add ${role === "support" ? "" : "a "}${words(role)}`;
    const add = button(`+ ${label(role)}`, () => addInSeries(place, title), {
      class: "slot",
      "aria-label": title,
      "data-at": place,
    });
    return h(
      "div.role",
      { role: "group", "aria-label": label(role), class: !valueAt(place) && "empty" },
      h("span.name", {}, label(role)),
      h("div.line", {}, valueAt(place) ? part(place, place, func) : add),
    );
  });
  const whole = parts.listing(store.model.human_errors, "defeats", [func]);
  return [
    h("div.diagram", {}, roles),
    h(
      "div.bar",
      {},
      whole.length > 0 &&
        h(
          "p.whole",
          {},
          "The whole function is defeated by ",
          whole.map((name) => h("span.human", {}, name)),
        ),
      h("span.gap"),
      h("span.hint", {}, "∥ adds a channel, → a device in series"),
    ),
    noteList(parts.ROLES.flatMap((role) => notesWithin(join(at, role)))),
  ];
}
