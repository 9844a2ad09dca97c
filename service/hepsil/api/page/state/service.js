// Calls to the service. Every URL is relative, so that the page works under any root path.

import { redraw } from "../base/view.js";
import { storage } from "./storage.js";

export const service = {
  /** @type {Setup} */
  setup: { audit: false, methods: {}, schemas: {}, examples: {} },
  key: storage.session.read("key") ?? "",
  /** Why the service wants credentials, while it does. */
  locked: "",
  /** False once the service has said that this caller's calculations must all be recorded. */
  mayDraft: true,
};

export class Refusal extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

/** @param {unknown} error @returns {Problem} */
export function problemOf(error) {
  if (error instanceof Refusal) return error.problem;
  throw error;
}

/** @param {string} key */
export function signIn(key) {
  Object.assign(service, { key, locked: "", mayDraft: true });
  storage.session.write("key", key);
}

/** @template T
 * @param {string} path @param {RequestInit & {accept?: string}} options
 * @param {(response: Response) => Promise<T>} readBody */
async function call(path, { accept = "application/json", ...options }, readBody) {
  const { key } = service;
  const headers = { Accept: accept, ...(key && { Authorization: `Bearer ${key}` }) };
  /** @type {Problem} */
  let problem = { status: 0, detail: "The service did not answer.", errors: [] };
  try {
    const response = await fetch(path, {
      method: options.body ? "POST" : "GET",
      headers,
      ...options,
    });
    if (response.ok) return await readBody(response);
    problem.status = response.status;
    problem = { ...problem, ...(await response.json()) };
  } catch {
    // No network, or a proxy's own error page.
  }
  if (problem.status === 401 && key === service.key) service.locked = problem.detail;
  redraw();
  throw new Refusal(problem);
}

/** @param {string} path @param {RequestInit} options @returns {Promise<Json>} */
export const json = (path, options = {}) => call(path, options, (response) => response.json());

/** @param {string} path @param {string} accept @param {RequestInit} options */
export const file = (path, accept, options = {}) =>
  call(path, { accept, ...options }, (response) => response.blob());

/** @param {Record<string, string>} values Those that are blank are left out. */
export const query = (values) =>
  `?${new URLSearchParams(Object.entries(values).filter(([, value]) => value))}`;

/** A calculation that is not recorded.
 * @param {Json} request @param {AbortSignal} [signal] @returns {Promise<Answer>} */
export async function draft(request, signal) {
  try {
    return (await json("page/draft", { body: JSON.stringify(request), signal })).draft;
  } catch (error) {
    if (problemOf(error).status === 403 && service.setup.audit) service.mayDraft = false;
    throw error;
  }
}

/** An ordinary call, which the audit trail records.
 * @param {Json} request @param {AbortSignal} [signal] @returns {Promise<Answer>} */
export const record = (request, signal) =>
  json(`v1/${request.method}?trace=false`, { body: JSON.stringify(request), signal });
