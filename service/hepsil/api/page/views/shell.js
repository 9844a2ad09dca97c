// What surrounds every view: the header, messages, and the request for a key.

import { h, redraw } from "../base/view.js";
import { button, dialog, iconButton, labelled, submitting } from "../base/widgets.js";
import { nameLists } from "../forms/chips.js";
import { details } from "../forms/detail.js";
import { keeping } from "../state/drafts.js";
import { live } from "../state/result.js";
import { screen, show } from "../state/screen.js";
import { service, signIn } from "../state/service.js";
import { redo, store, titleOf, undo } from "../state/store.js";
import { auditView, search } from "./audit.js";
import { editorView } from "./editor.js";
import { openView } from "./open.js";
import { source } from "./source.js";

const VIEWS = { open: openView, edit: editorView, audit: auditView };
let typedKey = "";

/** @param {typeof screen.view} view */
function go(view) {
  show({ view, message: null });
  if (view === "audit") search();
}

/** @param {string} reason */
function lock(reason) {
  service.locked = reason;
  redraw();
}

function keyDialog() {
  const submit = () => {
    signIn(typedKey.trim());
    typedKey = "";
    go(screen.view);
  };
  const input = h("input", {
    type: "password",
    autocomplete: "off",
    required: true,
    pattern: "\\s*[!-~]+\\s*",
    oninput: ({ target }) => {
      typedKey = target.value;
    },
  });
  const form = submitting(
    submit,
    service.key && h("p.note.warning", {}, service.locked),
    labelled("API key or token", input),
    h("p.hint", {}, "It is kept until this tab is closed."),
    h("div.bar.last", {}, h("button.primary", {}, "Sign in")),
  );
  return dialog("This service needs a key", () => lock(""), form);
}

function header() {
  /** @param {typeof screen.view} view @param {string} text */
  const link = (view, text) =>
    button(text, () => go(view), { "aria-current": screen.view === view && "page" });
  const editing = screen.view === "edit";
  const kept = keeping.failed
    ? h("span.unkept", { role: "alert" }, "This browser cannot keep the draft. Download it.")
    : h("span.kept", {}, "Draft kept in this browser");
  return h(
    "header",
    {},
    h("h1", {}, "hepsil"),
    h(
      "nav",
      { "aria-label": "Views" },
      link("open", "Open"),
      store.model && link("edit", titleOf(store)),
      service.setup.audit && link("audit", "Audit trail"),
    ),
    h("span.gap"),
    editing && kept,
    editing && button("Undo", undo, { "aria-disabled": `${!store.past.length}`, title: "Ctrl+Z" }),
    editing &&
      button("Redo", redo, { "aria-disabled": `${!store.future.length}`, title: "Ctrl+Y" }),
    service.key && button("Change key", () => lock("Give another key.")),
    h("a", { href: "docs" }, "API"),
  );
}

function message() {
  const { text, failed } = screen.message ?? {};
  const dismiss = iconButton("×", "Dismiss", () => show({ message: null }));
  return h(
    "div.messages",
    { role: "alert", popover: "manual", "data-shown": text },
    text && h("p", { class: failed && "failed" }, text, dismiss),
  );
}

/** A refused file can hold what no form can show. Its JSON is shown in their place. */
function mainView() {
  try {
    return [VIEWS[screen.view](), screen.view === "edit" && details()];
  } catch (error) {
    if (screen.view !== "edit" || !(live.busy || live.problem)) throw error;
    const lines = live.problem?.errors.map(({ pointer, message }) =>
      h("p.note.error", {}, `${pointer}: ${message}`),
    );
    return [h("main.page", {}, h("div.notes", {}, lines), source()), null];
  }
}

export const shell = () => [
  header(),
  mainView(),
  screen.dialog?.(),
  service.locked && keyDialog(),
  message(),
  nameLists(),
];
