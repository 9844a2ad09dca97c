// The small things that every view is made of.

import { h } from "./view.js";

/** @param {Child} text @param {() => unknown} onclick @param {Props} props */
export const button = (text, onclick, props = {}) =>
  h("button", { type: "button", onclick: () => onclick(), ...props }, text);

/** A button that shows a sign and is read out by its name.
 * @param {string} sign @param {string} name @param {() => unknown} onclick @param {Props} props */
export const iconButton = (sign, name, onclick, props = {}) =>
  button(sign, onclick, { class: "icon", "aria-label": name, title: name, ...props });

/** @param {string} name @param {Child} control */
export const labelled = (name, control) => h("label.field", {}, h("span.name", {}, name), control);

/** @param {[string, string][]} options Each as its value and its text.
 * @param {string} value @param {(value: string) => unknown} choose @param {Props} props */
export const select = (options, value, choose, props = {}) =>
  h(
    "select",
    { value, onchange: (event) => choose(event.target.value), ...props },
    options.map(([option, text]) => h("option", { value: option }, text)),
  );

/** @param {() => unknown} submit @param {Child[]} children */
export function submitting(submit, ...children) {
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return h("form", { onsubmit }, children);
}

/** @param {string} title @param {() => unknown} close @param {Child} body @param {Props} props */
export function dialog(title, close, body, props = {}) {
  /** @param {Event} event */
  const oncancel = (event) => {
    if (event.target !== event.currentTarget) return; // A file chooser was closed.
    event.preventDefault();
    close();
  };
  return h(
    "dialog",
    { "aria-label": title, oncancel, ...props },
    h("h2", {}, title),
    body,
    iconButton("×", "Close", close, { class: "icon close" }),
  );
}

/** @param {string} title @param {string} hint @param {Child[]} children */
export const card = (title, hint, ...children) =>
  h("section.card", {}, h("h2", {}, title), hint && h("p.hint", {}, hint), children);

/** A table to read. @param {string} name @param {Child[]} headers @param {Child[][]} rows */
export const grid = (name, headers, rows) =>
  h(
    "div.scrolls",
    { tabindex: 0, role: "group", "aria-label": name },
    h(
      "table.read",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          headers.map((text) => h("th", { scope: "col" }, text)),
        ),
      ),
      h(
        "tbody",
        {},
        rows.map((row) =>
          h(
            "tr",
            {},
            row.map((cell) => h("td", {}, cell)),
          ),
        ),
      ),
    ),
  );

/** @type {Record<string, string>} */
const OUTCOMES = {
  meets_target: "Meets target",
  misses_target: "Misses target",
  violation: "Violation",
  no_target: "No target",
};
export const outcomes = Object.entries(OUTCOMES);

/** @param {string} outcome */
export const badge = (outcome) => h("span.badge", { class: outcome }, OUTCOMES[outcome]);

/** @param {boolean | null | undefined} meets */
export const outcomeOf = (meets) =>
  typeof meets === "boolean" ? (meets ? "meets_target" : "misses_target") : "no_target";

/** A label that opens the file chooser.
 * @param {string} selector @param {Child} text @param {(file: File) => unknown} take */
export function chooser(selector, text, take, accept = "") {
  /** @param {Typed} event */
  const onchange = ({ target }) => {
    const [file] = target.files ?? [];
    target.value = "";
    if (file) take(file);
  };
  return h(
    selector,
    {},
    text,
    h("input.unseen", { type: "file", accept: accept || null, onchange }),
  );
}
