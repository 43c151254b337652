// The shapes that the page's modules share. The answers of the API are described in full at /docs.

/** What the server writes into the page. See `_for_scripts` in src/markings/web/contents.py. */
interface Station {
  work: "mortuary" | "team";
  admin: boolean;
  practice: boolean;
  is_new: boolean;
  operator: string | null;
  tabs: Record<string, string[]>;
  views: string[];
  sets: Record<string, string[]>;
  set_names: Record<string, string>;
  labels: Record<string, Record<string, string>>;
  lines: Record<string, Record<string, string>>;
  remains: string[];
  samples: string[];
  captions: Record<string, string>;
  meanings: Record<string, Record<string, string>>;
  columns: Record<string, string>;
}

/** A request's body, an answer, or a form's values. */
// biome-ignore lint/suspicious/noExplicitAny: the station checks what it is sent, and /docs has what it answers
type Json = Record<string, any>;

/** What is false or empty is left out of the page. */
type Child = Node | string | false | 0 | null | undefined;

interface Fault {
  detail: string;
  code?: string;
  pointer?: string;
  where?: string;
  options?: string[];
  candidates?: string[];
}

/** How something went, for a person. */
interface Outcome {
  success?: Child | Child[];
  notices?: string[];
  errors?: Fault[];
  /** The number whose card is to be shown next, if it is another. */
  leadsTo?: string;
}

/** What a view's module is given. The signal ends its listeners and timers when the person goes elsewhere. */
interface View {
  root: HTMLElement;
  argument: string;
  signal: AbortSignal;
}

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

interface Site {
  id: string;
  state: "open" | "complete" | "questioned";
  wall: "unpainted" | "behind" | "painted" | "unsure";
  version: string;
  mark: Json;
  painted: Json | null;
  to_paint: string[];
  warnings: string[];
  history: Json[];
}

interface Entry {
  number: string;
  state: string;
  what: string;
  void: string | null;
  clash: string | null;
  warnings: string[];
  related: string[];
  also: string[];
  location: string[];
  released_to: string[];
  fields: Record<string, string[]>;
  labels: Json[];
  history: Json[];
  bodies: Json[];
  rivals: Json[];
}

interface Printer {
  has_darkness: boolean;
  name: string;
  driver: string | null;
  media: string | null;
  labels: boolean;
  state: "ready" | "printing" | "blocked" | "unknown";
  reason: string | null;
  message: string | null;
}

interface Stock {
  name: string;
  also: string[];
  columns: number;
  rows: number;
  page: number[];
  label: number[];
  offset: number[];
  pitch: number[];
}

/** One row of a label's template. */
interface TemplateRow {
  type: string;
  text?: string;
  field?: string;
  height?: number | string;
  shape?: string;
}

/** Returns a button for one next step on a card. The card is drawn again if the step gives an outcome. */
type Step = (text: string, act: () => Promise<Outcome | undefined>, kind?: string) => HTMLElement;
