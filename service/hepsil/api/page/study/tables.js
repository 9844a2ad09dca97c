// The study's tables, and which fields have a column. A row's other fields are one click away.

import { table } from "../forms/table.js";

const RATES = ["/lambda_du_per_hour", "/lambda_dd_per_hour", "/lambda_s_per_hour"];

/** @type {Record<string, import("../forms/table.js").Options & {title: string, hint: string}>} */
export const TABLES = {
  devices: {
    title: "Devices",
    hint: "Give failure rates and tests, a type that has them, or a constant PFD. Grey figures are the type's, or the default.",
    noun: "device",
    named: "Tag",
    fields: ["/type", ...RATES, "/pfd", "/tests"],
  },
  device_types: {
    title: "Device types",
    hint: "A device takes the fields of its type, and its own replace them. 1 FIT is one failure in 10⁹ hours.",
    noun: "device type",
    fields: [...RATES, "/mttr_hours", "/tests", "/source"],
  },
  tests: {
    title: "Tests",
    hint: "Proof tests, partial strokes and rounds. A device is out of service for a test's duration. Other units can be typed: 2 y, 1 w.",
    noun: "test",
    fields: ["/interval_hours", "/offset_hours", "/duration_hours"],
  },
  common_causes: {
    title: "Common causes",
    hint: "Devices that can fail together. Every redundant vote needs one.",
    noun: "common cause",
    fields: ["/devices", "/beta", "/beta_d"],
  },
  human_errors: {
    title: "Human errors",
    hint: "Errors that leave a device or a function defeated. Press ƒ to work a HEP out by SPAR-H, SLIM or another method.",
    noun: "human error",
    fields: ["/defeats", "/hep", "/dependence", "/detection_failure"],
  },
};

/** @param {string} collection @param {Partial<import("../forms/table.js").Options>} options */
export const studyTable = (collection, options = {}) =>
  table(`/${collection}`, { ...TABLES[collection], ...options });
