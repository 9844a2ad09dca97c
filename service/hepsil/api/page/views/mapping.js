// Telling the service what a firm's own columns mean.

import { downloadJson } from "../base/download.js";
import { isObject, own } from "../base/pointers.js";
import { h, redraw } from "../base/view.js";
import { button, chooser, dialog, grid } from "../base/widgets.js";
import { closeDialog, say, show } from "../state/screen.js";
import { json, problemOf, query } from "../state/service.js";
import { storage } from "../state/storage.js";
import { busy, task } from "../state/tasks.js";

const UNDECIDED = "?";
const SET_ASIDE = "Set aside";
const MOST_ERRORS = 8;

/** @typedef {{header: string, letter: string, samples: string[], reason: string | null,
 *   unknown_values: string[], meaning: string | null, status: string}} Column */
/** @typedef {{name: string, kind: string | null, columns: Column[]}} Sheet */
/** @typedef {{header: string, about: string, options?: string[]}} Field */

class Mapper {
  /** @type {Sheet[]} */
  sheets = [];
  /** @type {Record<string, Field[]>} */
  fields = {};
  /** @type {Json} */
  mapping = { columns: {}, values: {} };
  #asked = 0;

  /** @param {File} file @param {Problem} problem @param {(mapping: string) => Promise<void>} read */
  constructor(file, problem, read) {
    this.file = file;
    this.errors = problem.errors;
    this.read = read;
  }

  /** The same form from another month has the same headers. */
  get #memory() {
    return `mapping:${this.sheets.flatMap(({ columns }) => columns.map(({ header }) => header))}`;
  }

  /** What is decided. The rest is left out, for the service to ask about. */
  get decided() {
    /** @param {Json} entries */
    const known = (entries) =>
      Object.fromEntries(Object.entries(entries ?? {}).filter(([, ours]) => ours !== UNDECIDED));
    return {
      ...this.mapping,
      columns: known(this.mapping.columns),
      values: known(this.mapping.values),
    };
  }

  /** Asks again, since what a column means decides which of its words are unknown.
   * @param {Json} [mapping] */
  async survey(mapping) {
    if (mapping) this.mapping = mapping;
    const mine = ++this.#asked;
    const given = mapping ? JSON.stringify(this.decided) : "";
    const found = await json(`v1/files/map${query({ mapping: given })}`, { body: this.file });
    if (mine !== this.#asked) return;
    [this.sheets, this.fields] = [found.sheets, found.fields];
    const { columns, values } = this.decided;
    this.mapping = {
      ...this.mapping,
      columns: { ...found.mapping.columns, ...columns },
      values: { ...found.mapping.values, ...values },
    };
    redraw();
  }

  async start() {
    await this.survey();
    const remembered = storage.local.read(this.#memory);
    if (remembered) await this.use(remembered);
  }

  /** @param {Json} mapping */
  async use(mapping) {
    this.errors = [];
    redraw();
    await this.survey(mapping).catch((error) => {
      this.errors = [{ pointer: "", message: problemOf(error).detail }];
      redraw();
    });
  }

  /** @param {"columns" | "values"} part @param {string} theirs @param {string | null} ours */
  decide(part, theirs, ours) {
    return this.use({ ...this.mapping, [part]: { ...this.mapping[part], [theirs]: ours } });
  }

  /** @param {File} file */
  async load(file) {
    const mapping = await file
      .text()
      .then(JSON.parse)
      .catch(() => null);
    if (isObject(mapping)) await this.use(mapping);
    else say(`${file.name} is not a mapping.`, true);
  }

  async open() {
    try {
      await this.read(JSON.stringify(this.mapping));
      storage.local.write(this.#memory, this.decided);
    } catch (error) {
      this.errors = problemOf(error).errors;
      if (!this.errors.length) throw error;
    }
  }
}

/** @param {Mapper} mapper @param {"columns" | "values"} part @param {string} theirs
 * @param {string} list @param {string | null | undefined} understood */
function meaning(mapper, part, theirs, list, understood = undefined) {
  const given = own(mapper.mapping[part], theirs);
  const ours = given === undefined ? understood : given;
  const isOpen = ours === UNDECIDED || ours === undefined;
  return h("input", {
    list,
    value: isOpen ? "" : (ours ?? SET_ASIDE),
    placeholder: "Choose…",
    "aria-label": `Meaning of ${theirs}`,
    "data-note": isOpen && "warning",
    onchange: ({ target }) => {
      const text = target.value.trim();
      mapper.decide(part, theirs, text === SET_ASIDE ? null : text || UNDECIDED);
    },
  });
}

/** @param {Mapper} mapper */
function view(mapper) {
  const fields = [
    ...new Map(
      Object.values(mapper.fields)
        .flat()
        .map((field) => [field.header, field]),
    ).values(),
  ];
  const sheets = mapper.sheets.map(({ name, kind, columns }) => [
    h("h3", {}, kind ? `${name}: ${kind}` : name),
    grid(
      `Columns of ${name}`,
      ["Your column", "Sample cells", "What it means"],
      columns.map((column) => [
        h("strong", {}, column.header),
        h("span.hint", {}, column.samples.join(" · ")),
        meaning(
          mapper,
          "columns",
          column.header,
          "our-columns",
          column.status === "undecided" ? undefined : column.meaning,
        ),
      ]),
    ),
  ]);
  const values = Object.keys(mapper.mapping.values ?? {}).map((word) => [
    h("strong", {}, word),
    meaning(mapper, "values", word, "our-words"),
  ]);
  const words = new Set(fields.flatMap((field) => field.options ?? []));
  const errors = mapper.errors
    .slice(0, MOST_ERRORS)
    .map(({ message }) => h("p.note.error", {}, message));
  const body = [
    h(
      "p.hint",
      {},
      "Say what each column means, or set it aside. A header of ours may take a number or another unit: IPL 2 PFD, Lambda DU (per hour).",
    ),
    h("div", {}, sheets),
    h(
      "div",
      {},
      values.length > 0 && [
        h("h3", {}, "Words"),
        grid("Words", ["Your word", "What it means"], values),
      ],
    ),
    h("div.notes", { role: "alert" }, errors),
    h(
      "datalist",
      { id: "our-columns" },
      h("option", { value: SET_ASIDE }),
      fields.map(({ header, about }) => h("option", { value: header }, about)),
    ),
    h(
      "datalist",
      { id: "our-words" },
      [...words].map((value) => h("option", { value })),
    ),
    h(
      "div.bar.last",
      {},
      chooser("label.button", "Load a mapping", (file) => mapper.load(file), ".json"),
      button("Save the mapping", () => downloadJson("mapping.json", mapper.mapping)),
      h("span.gap"),
      button("Open", () => task("mapped", () => mapper.open()), {
        class: "primary",
        ...busy("mapped"),
      }),
    ),
  ];
  return dialog(`The columns of ${mapper.file.name}`, closeDialog, body, {
    key: "mapping",
    class: "detail",
  });
}

/** Whether the file is a sheet, whose columns are now shown.
 * @param {File} file @param {Problem} problem @param {(mapping: string) => Promise<void>} read */
export async function showMapping(file, problem, read) {
  const mapper = new Mapper(file, problem, read);
  await mapper.start().catch(problemOf);
  if (mapper.sheets.length) show({ dialog: () => view(mapper) });
  return mapper.sheets.length > 0;
}
