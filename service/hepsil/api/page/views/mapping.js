// Telling the service what a firm's own columns mean.

import { downloadJson } from "../base/download.js";
import { isObject, own } from "../base/pointers.js";
import { focus, h, redraw } from "../base/view.js";
import { button, chooser, dialog, grid } from "../base/widgets.js";
import { closeDialog, say, show } from "../state/screen.js";
import { json, problemOf, query } from "../state/service.js";
import { storage } from "../state/storage.js";
import { busy, task } from "../state/tasks.js";

const UNDECIDED = "?";
const SET_ASIDE = "Set aside";
const OTHER = "Type another…";

/** @typedef {{header: string, letter: string, samples: string[], reason: string | null,
 *   unknown_values: string[], meaning: string | null, status: string}} Column */
/** @typedef {{name: string, kind: string | null, columns: Column[]}} Sheet */
/** @typedef {{header: string, about: string, options: string[]}} Field */

class Mapper {
  /** @type {Sheet[]} */
  sheets = [];
  /** @type {Record<string, Field[]>} */
  fields = {};
  /** @type {Json} */
  mapping = { columns: {}, values: {} };
  /** The column or word whose meaning is being typed. @type {string | null} */
  typing = null;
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
    // That no header is known goes without saying.
    if (this.sheets.every(({ kind }) => !kind)) this.errors = [];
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

/** @param {Mapper} mapper @param {"columns" | "values"} part @param {string} key
 * @param {string} name @param {Drawn[]} options @param {string | null} otherwise */
function meaning(mapper, part, key, name, options, otherwise = UNDECIDED) {
  const given = own(mapper.mapping[part], key);
  const value = (given === undefined ? otherwise : given) ?? SET_ASIDE;
  /** @param {Typed} event */
  const onchange = ({ target }) => {
    const text = target.value.trim() || UNDECIDED;
    mapper.typing = text === OTHER ? key : null;
    if (text === OTHER) focus("input[data-typed]");
    else mapper.decide(part, key, text === SET_ASIDE ? null : text);
  };
  const props = { value, onchange, "aria-label": `Meaning of ${name}` };
  if (mapper.typing === key) {
    const placeholder = part === "columns" ? "IPL 2 PFD, or Lambda DU (per hour)" : "0.01";
    return h("input", { ...props, value: "", placeholder, "data-typed": true });
  }
  const firsts = new Set([UNDECIDED, value, ...(part === "columns" ? [SET_ASIDE] : []), OTHER]);
  return h(
    "select",
    { ...props, "data-note": value === UNDECIDED && "warning" },
    [...firsts].map((text) => h("option", { value: text }, text === UNDECIDED ? "Choose…" : text)),
    options,
  );
}

/** @param {string} label @param {string[]} texts */
const optionGroup = (label, texts) =>
  h(
    "optgroup",
    { label },
    texts.map((value) => h("option", { value }, value)),
  );

/** @param {Mapper} mapper @param {Sheet} sheet */
function columnsOf(mapper, { name, kind, columns }) {
  const options = Object.entries(mapper.fields).map(([title, fields]) =>
    optionGroup(
      title,
      fields.map(({ header }) => header),
    ),
  );
  const rows = columns.map(({ header, letter, samples, status, reason, meaning: ours }) => {
    // A column whose header is missing, or stands twice, is mapped by its place.
    const places = [`${name}!${letter}`, `!${letter}`];
    const key =
      places.find((place) => own(mapper.mapping.columns, place) !== undefined) ??
      (header || places[0]);
    const title = header || `column ${letter}`;
    return [
      h("strong", {}, title),
      [
        h("p.hint", {}, samples.join(" · ")),
        kind && status === "undecided" && h("p.hint", {}, reason),
      ],
      meaning(mapper, "columns", key, title, options, status === "undecided" ? UNDECIDED : ours),
    ];
  });
  return [
    mapper.sheets.length > 1 && h("h3", {}, name),
    grid(`Columns of ${name}`, ["Your column", "Sample cells", "What it means"], rows),
  ];
}

/** @param {Mapper} mapper */
function wordsOf(mapper) {
  const fields = Object.values(mapper.fields)
    .flat()
    .filter(({ options }) => options.length);
  const options = fields.map(({ header, options }) => optionGroup(header, options));
  const rows = Object.keys(mapper.mapping.values ?? {}).map((word) => [
    h("strong", {}, word),
    meaning(mapper, "values", word, word, options),
  ]);
  return rows.length > 0 && grid("Words", ["Your word", "What it means"], rows);
}

/** @param {Mapper} mapper */
function view(mapper) {
  const errors = mapper.errors.map(({ message }) =>
    h(
      "p.note.error",
      {},
      message
        .replace(/; `hepsil map`.*/, ".")
        .replace(/The mapping leaves this column undecided.*/, "Choose what it means."),
    ),
  );
  const body = [
    h(
      "p.hint",
      {},
      "Say what each column means, or set it aside. For another unit, or a second layer, choose “Type another…”. This browser remembers the mapping; save it to use it elsewhere.",
    ),
    h(
      "div.mapping",
      {},
      mapper.sheets.map((sheet) => columnsOf(mapper, sheet)),
    ),
    h("div.mapping", {}, wordsOf(mapper)),
    h(
      "div.bar.last",
      {},
      h("div.notes", { role: "alert", tabindex: errors.length ? 0 : null }, errors),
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
    class: "wide",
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
