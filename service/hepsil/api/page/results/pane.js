// The result beside the editor. It always says whether it is of the model as it stands.

import { h, redraw } from "../base/view.js";
import { badge, button } from "../base/widgets.js";
import { count } from "../base/words.js";
import { placeName } from "../forms/detail.js";
import { isGrave, noteLine } from "../forms/notes.js";
import { calculate, fresh, live, notesOf } from "../state/result.js";
import { service } from "../state/service.js";
import { store } from "../state/store.js";
import { anyResult } from "./any.js";
import { functionResult } from "./function.js";
import { scenarioResult, studyResult } from "./study.js";

const MOST_NOTES = 20;

/** @param {Note[]} notes @param {(at: string) => void} reveal */
function listed(notes, reveal) {
  const lines = notes.slice(0, MOST_NOTES).map((note) => {
    const place =
      note.pointer &&
      button(placeName(note.pointer), () => reveal(note.pointer), { class: "link place" });
    return noteLine(note, place);
  });
  const more = notes.length - lines.length;
  return h(
    "div.notes",
    {},
    lines,
    more > 0 && h("p.hint", {}, `And ${more} more, each at its field.`),
  );
}

/** @param {Answer} answer */
function figures(answer) {
  const { method, result, outcome } = answer;
  if (method === "study") return studyResult(answer);
  if (method === "sif") return functionResult(store.model.tag ?? "The SIF", result, outcome);
  if (method === "lopa") return scenarioResult(store.model.tag ?? "The scenario", result, outcome);
  return anyResult(result);
}

function again() {
  calculate();
  redraw();
}

function standing() {
  const answer = fresh();
  if (answer) return badge(answer.outcome);
  if (live.answer) return h("span.badge.stale", {}, "Out of date");
  return h("span.badge", {}, live.busy ? "Calculating…" : "No result yet");
}

/** @param {Problem} problem @param {(at: string) => void} reveal */
function refusal(problem, reveal) {
  if (problem.errors.length)
    return [h("h4", {}, "To get a result"), listed(notesOf(problem), reveal)];
  if (problem.status === 403 && !service.mayDraft && !service.locked) return null;
  const detail = problem.status === 401 ? "This service needs a key." : problem.detail;
  return [h("p.note.error", {}, detail), service.mayDraft && button("Try again", again)];
}

/** @param {(at: string) => void} reveal Goes to a field. */
export function pane(reveal) {
  const { answer, problem } = live;
  const notes = answer && !problem ? notesOf(answer) : [];
  const [grave, mild] = [notes.filter(isGrave), notes.filter((note) => !isGrave(note))];
  const byHand = !service.mayDraft &&
    !fresh() && [
      h(
        "p.hint",
        {},
        "Every calculation of yours is recorded, so none is made as you type. That needs a key with the scope “draft”.",
      ),
      button("Calculate and record", again, { class: "primary", disabled: live.busy }),
    ];
  return h(
    "aside.pane",
    { "aria-label": "Result", tabindex: 0, "data-fresh": Boolean(fresh()) },
    h("div.bar", { role: "status" }, h("h2", {}, "Result"), h("span.gap"), standing()),
    h("div", {}, byHand),
    h("div", {}, problem && refusal(problem, reveal)),
    answer &&
      h(
        "div.answer",
        { class: !fresh() && "stale" },
        !["study", "sif"].includes(answer.method) && h("p.verdict", {}, answer.verdict),
        h("div", {}, figures(answer)),
        grave.length > 0 && h("div", {}, h("h4", {}, "Findings"), listed(grave, reveal)),
        mild.length > 0 &&
          h(
            "details",
            {},
            h("summary", {}, `${count(mild.length, "note")} on what was assumed`),
            listed(mild, reveal),
          ),
      ),
  );
}
