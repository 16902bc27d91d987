// The pieces that the steps are made of.

import { h } from "./dom.js";
import { state } from "./link.js";
import { command, draft, mine, passing, remember } from "./page.js";

const ICONS = {
  good: "M5 12.5l4.5 4.5L19 7.5",
  bad: "M6.5 6.5l11 11M17.5 6.5l-11 11",
  warn: "M12 3.5l9.5 16.5h-19zM12 10v4.5M12 17.2v.1",
  info: "M12 21a9 9 0 100-18 9 9 0 000 18zM12 11v5.5M12 7.8v.1",
  next: "M5 12h14M13 6l6 6-6 6",
  plus: "M12 5v14M5 12h14",
  stop: "M7 7h10v10H7z",
  play: "M8 5.5v13l10.5-6.5z",
  lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 017 0v3",
  edit: "M4 20l1-4.5L16 4.5l3.5 3.5-11 11zM14 7l3 3",
  theme: "M20 14.5A8.5 8.5 0 019.5 4 8.5 8.5 0 1020 14.5z",
};

export const icon = (name) =>
  h("svg.icon", { viewBox: "0 0 24 24", "aria-hidden": "true" }, h("path", { d: ICONS[name] }));

export const percent = (share) => `${Math.round(100 * share)}%`;
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
// A message as a sentence. A file's name at its start or its end is left as it is.
export function sentence(message) {
  const text = message.replace(/`([^`]*)`/g, "“$1”");
  const start = /^[a-z]+[ ,;]/.test(text) ? capital(text) : text;
  return /[.!?]$|\/\S*$/.test(text) ? start : `${start}.`;
}

const ORDER = ["rest", "flexion", "extension", "pronation", "supination", undefined, "other"];

// Movements in the order that every step lists them, each with `at`, its place before.
export function inOrder(movements) {
  const place = ({ pose }) => ORDER.indexOf(ORDER.includes(pose) ? pose : undefined);
  return movements.map((movement, at) => ({ ...movement, at })).sort((a, b) => place(a) - place(b));
}

export const card = (title, ...content) => h("section.card", title && h("h2", title), ...content);
export const hint = (...content) => h("p.hint", ...content);
export const badge = (kind, words) => h(`span.badge.${kind}`, icon(kind), words);

// `kind` is good, warn, bad or info. Each has an icon of its own, so colour is never alone.
export const notice = (kind, ...content) =>
  h(
    `.notice.${kind}`,
    { role: kind === "bad" ? "alert" : "status" },
    icon(kind),
    h("div", ...content),
  );

// The second half of a double click would repeat the first, or press what has taken its place.
const once = (run) => (event) => event.detail < 2 && run();

// A button that starts work waits while other work runs. It keeps the focus meanwhile.
export function action(words, run, { primary = false, able = true, symbol = null } = {}) {
  const off = !able || Boolean(state.job);
  return h(
    "button",
    {
      class: primary && "primary",
      "aria-disabled": off && "true",
      onclick: once(() => off || run()),
    },
    symbol && icon(symbol),
    words,
  );
}

export const onward = (step, words, primary = true) =>
  h("a.button", { class: primary && "primary", href: `#${step}` }, words, icon("next"));

export const stopButton = () =>
  h("button", { onclick: once(() => command("stop")) }, icon("stop"), "Stop");

// A job's progress while it runs, and then how it ended.
export function outcome(name) {
  const { job, outcomes } = state;
  if (job?.name === name) {
    return h(
      ".working",
      h("p", { role: "status" }, capital(job.text)),
      h("progress", { value: job.share, "aria-label": job.text }),
      job.stops && stopButton(),
    );
  }
  const { kind, warnings = [], ...told } = outcomes[name] ?? {};
  return h(
    ".outcome",
    told.text && said(kind, told),
    warnings.slice(0, 6).map((warning) => said("warn", warning)),
    warnings.length > 6 && hint(`And ${warnings.length - 6} more warnings.`),
  );
}

// A message of the studio's. Remedies that only a terminal has are folded away.
export const said = (kind, { text, detail }, ...more) =>
  notice(
    kind,
    sentence(text),
    ...more,
    detail && h("details", h("summary", "For the terminal"), detail),
  );

// Whether that job's error, or one of its warnings, asks for this field.
export function wants(job, name) {
  const { field, warnings = [] } = state.outcomes[job] ?? {};
  return field === name || warnings.some((warning) => warning.field === name);
}

// The control, with the reason below it if the last command refused its value.
export function checked(control) {
  const { field, text, beside } = passing.error ?? {};
  const { name } = control.attributes;
  const refused = beside && field === name;
  const failed = name && Object.values(state.outcomes).some((each) => each.field === name);
  control.attributes["aria-invalid"] = (refused || failed) && "true";
  control.attributes["aria-errormessage"] = refused && "refusal";
  return [control, refused && h("span.refusal", { id: "refusal", role: "alert" }, sentence(text))];
}

export const field = (words, control) =>
  h(".field", h("label", h("span", words), checked(control)[0]), checked(control)[1]);

// An empty field is no number, and least of all 0.
export const number = (text) => (String(text).trim() === "" ? null : Number(text));

// A form is a draft, or else this tab's own memory.
const MINE = { values: mine, set: (name, value) => remember({ [name]: value }) };

export const input = (name, attributes = {}, { values, set } = MINE) =>
  h("input", {
    name,
    ...attributes,
    value: String(values[name] ?? ""),
    oninput: ({ target }) => ((passing.error = null), set(name, target.value)),
  });

export const options = (value, choices, change, attributes = {}) =>
  h(
    "select",
    { ...attributes, value: String(value), onchange: ({ target }) => change(target.value) },
    choices.map(([key, words]) => h("option", { value: key }, words)),
  );

export const select = (name, choices, { values, set } = MINE, attributes = {}) =>
  options(values[name], choices, (value) => set(name, value), { name, ...attributes });

const MAINS = [
  ["", "Not known"],
  ["50", "50 Hz"],
  ["60", "60 Hz"],
];

// Who is recorded, and where: at first as in the newest of the trials that are shown.
export const sitting = () =>
  draft("sitting", { subject: "", session: "", mains: "", ...state.trials.last });
export const mainsField = () => field("Mains", select("mains", MAINS, sitting()));
export const mains = () => Number(sitting().values.mains) || null;

export const boardChoice = (name, first, boards) =>
  select(name, [["", first], ...boards.map((board) => [board, board])]);

export const meter = (share, attributes = {}) =>
  h(".meter", { ...attributes, vars: { share: Math.max(0, Math.min(1, share)) } }, h("i"));

// In place of a step that cannot be used yet.
export const needs = (words, step, name, ...more) =>
  h("section.card.empty", h("p", words), onward(step, name), ...more);
