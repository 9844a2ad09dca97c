// Opening a file: any that the service reads.

import { h } from "../base/view.js";
import { button, dialog } from "../base/widgets.js";
import { count, methodName } from "../base/words.js";
import { closeDialog, say, show } from "../state/screen.js";
import { json, problemOf, query, Refusal, service } from "../state/service.js";
import { open } from "../state/store.js";
import { busy, task } from "../state/tasks.js";
import { showMapping } from "./mapping.js";
import { downloadReport } from "./reports.js";

const MOST_OFFERED = 200;

/** @param {File} file */
const stem = (file) => file.name.replace(/\.\w+$/, "");

/** @param {string} name @param {BodyInit} body @param {string} mapping @param {string[]} notes */
export const openAsStudy = (name, body, mapping = "", notes = []) =>
  task("study", async () => {
    const study = await json(`v1/files/convert${query({ format: "study", mapping })}`, { body });
    /** @type {string[]} */
    const lines = (study.notes ?? "").split("\n");
    const toAdd = lines.flatMap((line) => (line.startsWith("- ") ? line.slice(2) : []));
    open(name, study, [...new Set([...toAdd, ...notes])]);
  });

/** @param {File} file @param {string} mapping @param {Json[]} calculations @param {string[]} notes */
function offerChoice(file, mapping, calculations, notes) {
  const items = calculations.slice(0, MOST_OFFERED).map((one, index) => {
    const name = one.tag ?? `${stem(file)} ${index + 1}`;
    return h(
      "li",
      {},
      button(name, () => open(name, one, notes), { class: "link" }),
      h("span.hint", {}, methodName(one.method)),
    );
  });
  const report = () =>
    downloadReport("pdf", stem(file), "v1/files/check", { body: file }, { mapping });
  const body = () => [
    h(
      "div.bar",
      {},
      calculations.some(({ method }) => ["sif", "lopa", "study"].includes(method)) &&
        button("Open as one study", () => openAsStudy(stem(file), file, mapping, notes), {
          class: "primary",
          ...busy("study"),
        }),
      button("Check the whole file, as a PDF", report, busy("pdf")),
    ),
    h("p.hint", {}, "Or open one by itself. It is then not checked against the others."),
    h("ul.overview", {}, items),
  ];
  show({
    dialog: () =>
      dialog(
        `${file.name} holds ${count(calculations.length, "calculation")}`,
        closeDialog,
        body(),
        { key: "choice" },
      ),
  });
}

/** A calculation saved before it was finished, which the forms can help to mend.
 * @param {File} file @param {Problem} problem */
async function unfinished(file, problem) {
  const model = await file
    .text()
    .then(JSON.parse)
    .catch(() => null);
  if (!Object.hasOwn(service.setup.methods, model?.method)) return null;
  // The browser reads a repeated key as its last value. That would be refused in other words.
  const again = await json("v1/files/convert", { body: JSON.stringify(model) }).catch(problemOf);
  return JSON.stringify(again.errors) === JSON.stringify(problem.errors) ? model : null;
}

/** Rejects with the service's refusal. @param {File} file @param {string} mapping */
async function read(file, mapping) {
  const { calculations, notes } = await json(`v1/files/convert${query({ mapping })}`, {
    body: file,
  });
  if (!calculations.length) say(`${file.name} holds no calculation.`, true);
  else if (calculations.length === 1) open(stem(file), calculations[0], notes);
  else offerChoice(file, mapping, calculations, notes);
}

/** @param {File} file @param {Problem} problem */
function showRefusal(file, problem) {
  const lines = problem.errors.map(({ pointer, message }) =>
    h("p.note.error", {}, pointer && !message.startsWith("Sheet ") && `${pointer}: `, message),
  );
  const body = h("div.notes", {}, lines.length ? lines : problem.detail);
  show({
    dialog: () => dialog(`${file.name} cannot be opened`, closeDialog, body, { key: "refusal" }),
  });
}

/** @param {File | undefined} file */
export function openFile(file) {
  if (!file) return;
  return task("open", async () => {
    try {
      await read(file, "");
    } catch (error) {
      const problem = problemOf(error);
      if (!problem.errors.length) throw new Refusal(problem);
      const model = await unfinished(file, problem);
      if (model) return open(stem(file), model);
      const mappable = await showMapping(file, problem, (mapping) => read(file, mapping));
      if (!mappable) showRefusal(file, problem);
    }
  });
}
