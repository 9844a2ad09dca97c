// Taking the work away, and putting it on record.

import { download, downloadJson } from "../base/download.js";
import { h } from "../base/view.js";
import { button, card } from "../base/widgets.js";
import { live } from "../state/result.js";
import { say } from "../state/screen.js";
import { file, record, service } from "../state/service.js";
import { store, titleOf } from "../state/store.js";
import { busy, task } from "../state/tasks.js";
import { downloadReport, titleBlock, titleBlockForm } from "./reports.js";

const name = () => titleOf(store);
const body = () => JSON.stringify(store.model);

/** @param {"pdf" | "html"} form */
const dossier = (form) =>
  downloadReport(form, name(), `v1/${store.model.method}`, { body: body() }, titleBlock());

const workbook = () =>
  task("xlsx", async () =>
    download(`${name()}.xlsx`, await file("v1/files/convert?format=xlsx", "*/*", { body: body() })),
  );

const putOnRecord = () =>
  task("record", async () => say(`Recorded as ${(await record(store.model)).audit_id}.`));

export function takeAway() {
  const { audit } = service.setup;
  const disabled = Boolean(live.problem?.errors.length);
  const recorded = audit ? " Making it adds a record to the audit trail." : "";
  return [
    card(
      "The dossier",
      `The report to sign, with its diagrams, findings, assumptions and working.${recorded}`,
      h(
        "div.bar",
        {},
        button("Download PDF", () => dossier("pdf"), {
          class: "primary",
          disabled,
          ...busy("pdf"),
        }),
        button("Download HTML", () => dossier("html"), { disabled, ...busy("html") }),
        disabled && h("span.hint", {}, "There is no result yet: see what is needed, on the right."),
      ),
      h("h3", {}, "Its title block"),
      titleBlockForm(),
    ),
    card(
      "Your inputs",
      "The service keeps no draft. Download yours to keep it, or to pass it on. Either file opens here again.",
      h(
        "div.bar",
        {},
        button("Download JSON", () => downloadJson(`${name()}.json`, store.model)),
        store.model.method === "study" &&
          button("Download workbook", workbook, { disabled, ...busy("xlsx") }),
      ),
    ),
    audit &&
      card(
        "The audit trail",
        "Nothing is recorded as you type. A record holds these inputs and their result, for good.",
        button("Record this result", putOnRecord, { disabled, ...busy("record") }),
      ),
  ];
}
