// Questions about the model. Each is a method that takes it as its own `model`.

import { h, redraw } from "../base/view.js";
import { button } from "../base/widgets.js";
import { isGrave, noteList, plainly } from "../forms/notes.js";
import { takes } from "../forms/schema.js";
import { Live } from "../state/live.js";
import { live as result } from "../state/result.js";
import { service } from "../state/service.js";
import { store } from "../state/store.js";
import { bypass } from "./bypass.js";
import { challenge } from "./challenge.js";
import { improve } from "./improve.js";

/** @typedef {object} Question
 * @property {string} method
 * @property {string} title
 * @property {() => Child} [inputs]
 * @property {() => Json} fields The rest of the request; null until there is something to ask.
 * @property {(result: Json, reveal: (at: string) => void) => Child} answer */

/** @param {Json} model */
export const questionsFor = (model) =>
  [bypass, challenge, improve].filter(({ method }) => takes(method, model));

/** @type {Question | null} */
let chosen = null;
/** The answer to one question about one model. Another of either gets another.
 * @type {{model: Json, key: string, live: Live} | null} */
let asked = null;

/** @param {Question} question @param {Json} fields @param {(at: string) => void} reveal */
function answer(question, fields, reveal) {
  const request = { method: question.method, model: store.model, ...fields };
  const key = JSON.stringify([question.method, fields, service.key]);
  if (!asked || asked.model !== store.model || asked.key !== key) {
    asked?.live.stop();
    asked = { model: store.model, key, live: new Live() };
    if (service.mayDraft) asked.live.ask(store.model, request);
  }
  const { live } = asked;
  if (live.busy) return h("p.hint", {}, "Calculating…");
  if (!live.answer) {
    const { errors = [], detail } = live.problem ?? {};
    const reasons = errors.length ? errors.map(({ message }) => message) : [detail ?? []].flat();
    const again = button(service.mayDraft ? "Try again" : "Ask and record", () => {
      live.ask(store.model, request);
      redraw();
    });
    return [reasons.map((text) => h("p.note.error", {}, plainly(text))), !errors.length && again];
  }
  const own = live.answer.findings.filter(
    (note) => isGrave(note) && !note.pointer.startsWith("/model"),
  );
  return [question.answer(live.answer.result, reveal), noteList(own)];
}

/** @param {(at: string) => void} reveal Goes to a field. */
export function ask(reveal) {
  const questions = questionsFor(store.model);
  const question = chosen && questions.includes(chosen) ? chosen : questions[0];
  const choices = questions.map((one) => {
    const pick = () => {
      chosen = one;
      redraw();
    };
    return button(one.title, pick, { "aria-pressed": `${one === question}` });
  });
  const fields = question.fields();
  const unfinished =
    result.problem?.errors.length && h("p.hint", {}, "First give what is needed for a result.");
  return h(
    "section.card",
    {},
    h("h2", {}, "Ask"),
    h("div.bar.questions", {}, choices),
    question.inputs?.(),
    h(
      "div.asked",
      { "aria-live": "polite" },
      unfinished || (fields && answer(question, fields, reveal)),
    ),
  );
}
