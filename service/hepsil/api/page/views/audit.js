// The audit trail: search, open, replay and verify.

import { h, redraw } from "../base/view.js";
import {
  badge,
  button,
  card,
  dialog,
  grid,
  labelled,
  outcomes,
  select,
  submitting,
} from "../base/widgets.js";
import { count, inWords, label, methodName } from "../base/words.js";
import { isGrave, noteList } from "../forms/notes.js";
import { anyResult } from "../results/any.js";
import { closeDialog, show } from "../state/screen.js";
import { json, query, service } from "../state/service.js";
import { open } from "../state/store.js";
import { busy, task } from "../state/tasks.js";
import { downloadReport } from "./reports.js";

/** @type {Record<string, string>} */
const filters = { tag: "", project: "", method: "", outcome: "", since: "", until: "" };
/** What was found, and the filters that found it.
 * @type {{records: Json[], next_cursor: string | null, by: Record<string, string>} | null} */
let found = null;
/** @type {Json} */
let verified = null;
let head = "";

/** The page's dates are the user's own, and both are included.
 * @param {string} date @param {number} days */
function midnight(date, days) {
  const time = new Date(`${date}T00:00`);
  time.setDate(time.getDate() + days);
  return date && time.toISOString();
}

export const search = () =>
  task("search", async () => {
    verified = null; // It was of the trail as it stood before.
    const by = { ...filters, since: midnight(filters.since, 0), until: midnight(filters.until, 1) };
    found = { ...(await json(`v1/audit/records${query(by)}`)), by };
  });

const older = () =>
  task("search", async () => {
    if (!found) return;
    const page = await json(
      `v1/audit/records${query({ ...found.by, cursor: found.next_cursor ?? "" })}`,
    );
    found = { ...page, by: found.by, records: [...found.records, ...page.records] };
  });

const verify = () =>
  task("verify", async () => {
    verified = null;
    verified = await json(`v1/audit/verify${query({ head: head.trim() })}`);
  });

/** @param {Json} replay */
function replayed({ matches, differences, engine_version: today }) {
  if (matches)
    return h("p.note.good", {}, `Today's engine, ${today}, gives the same result and findings.`);
  const rows = differences.map((/** @type {Json} */ one) => [
    one.pointer,
    inWords(one.recorded),
    inWords(one.replayed),
  ]);
  return [
    h("p.note.violation", {}, `Today's engine, ${today}, differs.`),
    grid("Differences", ["Place", "Recorded", "Today"], rows),
  ];
}

/** @param {string} id */
async function showRecord(id) {
  const path = `v1/audit/records/${encodeURIComponent(id)}`;
  const record = await json(path);
  const name = record.tag ?? methodName(record.method);
  /** @type {Json} */
  let replay = null;
  const runAgain = () =>
    task("replay", async () => {
      replay = await json(`${path}/replay`, { method: "POST" });
    });
  const facts = ["id", "recorded_at", "caller", "engine_version", "input_sha256"];
  const body = () => [
    h(
      "div.bar",
      {},
      badge(record.outcome),
      h("span.gap"),
      button("Replay", runAgain, busy("replay")),
      button("Download PDF", () => downloadReport("pdf", name, path, {}), busy("pdf")),
      button("Open a copy to edit", () => open(name, record.request)),
    ),
    h("div", { role: "status" }, replay && replayed(replay)),
    h(
      "dl.figures",
      {},
      facts.map((fact) => [h("dt", {}, label(fact)), h("dd", {}, record[fact])]),
    ),
    h("div.recorded", {}, anyResult(record.response.result)),
    noteList(record.response.findings.filter(isGrave)),
  ];
  show({
    dialog: () =>
      dialog(`Record ${record.sequence}: ${name}`, closeDialog, body(), {
        key: id,
        class: "wide",
      }),
  });
}

function searchForm() {
  /** @param {string} name @param {string} value */
  const filter = (name, value) => {
    filters[name] = value;
    redraw();
  };
  /** @param {string} name @param {string} text */
  const input = (name, text, type = "text") =>
    labelled(
      text,
      h("input", {
        type,
        value: filters[name],
        oninput: ({ target }) => filter(name, target.value),
      }),
    );
  /** @param {string} name @param {[string, string][]} options */
  const choice = (name, options) =>
    labelled(
      label(name),
      select([["", "Any"], ...options], filters[name], (value) => filter(name, value)),
    );
  return submitting(
    search,
    h(
      "div.fields.narrow",
      {},
      input("tag", "Tag"),
      input("project", "Project"),
      choice(
        "method",
        Object.keys(service.setup.methods).map((name) => [name, methodName(name)]),
      ),
      choice("outcome", outcomes),
      input("since", "From", "date"),
      input("until", "To", "date"),
      h("button.primary", busy("search"), "Search"),
    ),
  );
}

function records() {
  if (!found) return null;
  if (!found.records.length) return h("p.hint", {}, "No record matches.");
  const rows = found.records.map((one) => [
    button(`Record ${one.sequence}`, () => task("show", () => showRecord(one.id)), {
      class: "link",
    }),
    new Date(one.recorded_at).toLocaleString(),
    one.tag,
    one.project,
    methodName(one.method),
    badge(one.outcome),
    one.caller,
  ]);
  return [
    grid("Records", ["Record", "Time", "Tag", "Project", "Method", "Outcome", "Caller"], rows),
    found.next_cursor && button("Older records", older),
  ];
}

function verdict() {
  if (!verified) return null;
  const { intact, records: number, first_broken: broken } = verified;
  if (intact)
    return h(
      "p.note.good",
      {},
      `The chain of ${count(number, "record")} is intact. Its head is `,
      h("code", {}, verified.head),
    );
  return h(
    "p.note.violation",
    {},
    `The chain is broken at record ${broken.sequence}. ${broken.reason}`,
  );
}

export function auditView() {
  const noted = h("input", {
    value: head,
    pattern: "\\s*[0-9a-f]{64}\\s*",
    oninput: ({ target }) => {
      head = target.value;
    },
  });
  return h(
    "main.page",
    {},
    card(
      "Audit trail",
      "Every recorded calculation, the newest first. A tag or a project must match exactly.",
      searchForm(),
      records(),
    ),
    card(
      "Verify the chain",
      "This finds a record that was edited, removed or moved. Only a head noted earlier shows records cut off the end.",
      submitting(
        verify,
        h(
          "div.bar.ends",
          {},
          labelled("A head noted earlier, if you have one", noted),
          h("button", busy("verify"), "Verify"),
        ),
      ),
      h("div", { role: "status" }, verdict()),
    ),
  );
}
