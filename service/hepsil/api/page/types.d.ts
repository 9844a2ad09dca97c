// biome-ignore lint/suspicious/noExplicitAny: decoded JSON is any by nature
type Json = any;

/** An element to draw. Users' text can only ever be a text node or an attribute's value. */
interface Drawn {
  tag: string;
  props: Props;
  children: (Drawn | string)[];
}
type Child = Drawn | string | number | false | null | undefined | Child[];

/** An event on a form control. */
type Typed<E = Event> = E & { target: HTMLInputElement; currentTarget: HTMLElement };
interface Props {
  oninput?: (event: Typed) => void;
  onchange?: (event: Typed) => void;
  onclick?: (event: Typed<MouseEvent>) => void;
  onkeydown?: (event: Typed<KeyboardEvent>) => void;
  onpaste?: (event: Typed<ClipboardEvent>) => void;
  onsubmit?: (event: Typed) => void;
  oncancel?: (event: Typed) => void;
  [name: string]: Json;
}

interface Schema {
  $ref?: string;
  type?: string;
  description?: string;
  default?: Json;
  const?: Json;
  enum?: Json[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  items?: Schema;
  minimum?: number;
  maximum?: number;
  maxLength?: number;
}

interface Setup {
  audit: boolean;
  methods: Record<string, { group: string; summary: string; schema: Schema; example: Json }>;
  schemas: Record<string, Schema>;
  examples: Record<string, Json>;
}

/** A finding, or an error in the input. */
interface Note {
  severity: "error" | "violation" | "warning" | "info";
  pointer: string;
  message: string;
}

interface Problem {
  status: number;
  detail: string;
  errors: { pointer: string; message: string }[];
}

interface Answer {
  method: string;
  outcome: string;
  result: Json;
  findings: Note[];
  /** A draft has these two, and a recorded answer has the third. */
  verdict?: string;
  value?: number | string | null;
  audit_id?: string | null;
}

interface Draft {
  id: string;
  name: string;
  saved: number;
  model: Json;
  /** What was assumed or left to add when its file was read. */
  reading: string[];
}
