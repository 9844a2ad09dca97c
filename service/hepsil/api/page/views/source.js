// The model as the JSON that a program would send.

import { h, redraw } from "../base/view.js";
import { button, card } from "../base/widgets.js";
import { store } from "../state/store.js";
import { busy } from "../state/tasks.js";
import { openFile } from "./files.js";

/** Text that was typed, over the model that it started from. @type {{of: Json, text: string} | null} */
let typed = null;

export function source() {
  const text = typed?.of === store.model ? typed?.text : undefined;
  const area = h("textarea.code", {
    "aria-label": "The calculation, as JSON",
    spellcheck: "false",
    wrap: "off",
    value: text ?? JSON.stringify(store.model, null, 2),
    oninput: ({ target }) => {
      typed = { of: store.model, text: target.value };
      redraw();
    },
  });
  const open = () => openFile(new File([text ?? ""], `${store.name}.json`));
  return card(
    "JSON",
    `The body that a program posts to /v1/${store.model.method}, in hours and per hour.`,
    area,
    h(
      "div.bar",
      {},
      button("Open this text", open, {
        class: "primary",
        disabled: text === undefined,
        ...busy("open"),
      }),
      text !== undefined &&
        h("span.note.warning", {}, "The result is not of this text until you open it."),
    ),
  );
}
