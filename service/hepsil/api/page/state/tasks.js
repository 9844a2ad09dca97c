// Work that the user has asked for and waits on.

import { redraw } from "../base/view.js";
import { say } from "./screen.js";
import { problemOf, service } from "./service.js";

/** @type {Set<string>} */
export const running = new Set();

/** Runs once at a time, and says why if the service refuses.
 * @param {string} name @param {() => Promise<unknown>} work */
export async function task(name, work) {
  if (running.has(name)) return;
  running.add(name);
  redraw();
  try {
    await work();
  } catch (error) {
    const { detail } = problemOf(error);
    if (!service.locked) say(detail, true);
  } finally {
    running.delete(name);
    redraw();
  }
}

/** For the button of a task. It stays enabled, so that it keeps the focus.
 * @param {string} name */
export const busy = (name) => ({ "aria-busy": running.has(name) && "true" });
