// The dossier, and the title block that goes on it.

import { download } from "../base/download.js";
import { h, redraw } from "../base/view.js";
import { button, chooser, labelled, select } from "../base/widgets.js";
import { label } from "../base/words.js";
import { say } from "../state/screen.js";
import { file, query } from "../state/service.js";
import { storage } from "../state/storage.js";
import { store } from "../state/store.js";
import { task } from "../state/tasks.js";

const TYPES = { pdf: "application/pdf", html: "text/html" };
/** What holds for all of a user's work. */
const OF_THE_FIRM = ["company", "site", "paper", "logo"];
/** What must not pass from one document to the next: an approval least of all. */
const OF_THE_DOCUMENT = [
  "title",
  "document_number",
  "revision",
  "prepared_by",
  "checked_by",
  "approved_by",
  "working",
];
/** It travels in the URL, where proxies allow about 8 KB. */
const MOST_LOGO_CHARACTERS = 6000;

/** @param {string} name */
const keyOf = (name) =>
  OF_THE_FIRM.includes(name) ? `report:${name}` : `report:${store.id}:${name}`;
/** @type {Map<string, string>} */
const entered = new Map();

/** @param {string} name @returns {string} */
const option = (name) => entered.get(keyOf(name)) ?? storage.local.read(keyOf(name)) ?? "";

/** @param {string} name @param {string} value */
function setOption(name, value) {
  entered.set(keyOf(name), value);
  storage.local.write(keyOf(name), value);
  redraw();
}

/** @param {string[]} names */
const options = (names) => Object.fromEntries(names.map((name) => [name, option(name)]));

export const titleBlock = () => options(OF_THE_DOCUMENT);

/** @param {"pdf" | "html"} form @param {string} name @param {string} path
 * @param {RequestInit} request @param {Record<string, string>} more */
export const downloadReport = (form, name, path, request, more = {}) =>
  task(form, async () => {
    const url = path + query({ ...options(OF_THE_FIRM), ...more });
    download(`${name}.${form}`, await file(url, TYPES[form], request));
  });

/** @param {File} picture */
async function setLogo(picture) {
  const image = await createImageBitmap(picture).catch(() => null);
  if (!image) return say(`${picture.name} is not a PNG or JPEG picture.`, true);
  for (let side = 400; side > 20; side *= 0.85) {
    const scale = Math.min(1, side / Math.max(image.width, image.height));
    const [width, height] = [image.width, image.height].map((size) => Math.ceil(size * scale));
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.fillStyle = "white";
    pen.fillRect(0, 0, width, height);
    pen.drawImage(image, 0, 0, width, height);
    const encoded = ["image/png", "image/jpeg"].map(
      (type) => canvas.toDataURL(type, 0.8).split(",")[1],
    );
    const small = encoded.find(({ length }) => length <= MOST_LOGO_CHARACTERS);
    if (small) return setOption("logo", small.replaceAll("+", "-").replaceAll("/", "_"));
  }
}

export function titleBlockForm() {
  const texts = ["company", "site", ...OF_THE_DOCUMENT.filter((name) => name !== "working")];
  /** @param {string} name @param {[string, string][]} choices */
  const choice = (name, choices) =>
    labelled(
      label(name),
      select(choices, option(name), (value) => setOption(name, value)),
    );
  const logo = option("logo")
    ? button("Remove the logo", () => setOption("logo", ""))
    : chooser("label.button", "Add a logo", setLogo, "image/png,image/jpeg");
  return h(
    "div.fields",
    {},
    texts.map((name) =>
      labelled(
        label(name),
        h("input", { value: option(name), oninput: ({ target }) => setOption(name, target.value) }),
      ),
    ),
    choice("paper", [
      ["", "A4"],
      ["letter", "Letter"],
    ]),
    choice("working", [
      ["", "As an appendix"],
      ["false", "Left out"],
    ]),
    h("div.field", {}, h("span.name", {}, "Logo"), logo),
  );
}
