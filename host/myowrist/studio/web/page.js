// What belongs to this tab alone: its forms, which outlast a reload, and its last error.

import { ask } from "./link.js";

export const mine = {
  theme: "",
  arm: "right",
  board: "",
  channels: 4,
  sampling: 1000,
  chosen: {}, // whether to record each label, where that is not the default
  trials: 3,
  seconds: 3,
  rest: 2,
  countdown: 3,
  drafts: {},
  rate: "",
  targets: 6,
  tolerance: "0.05",
  target: "arduino",
  ...JSON.parse(sessionStorage.getItem("studio") ?? "{}"),
};
export const passing = { error: null, viewed: null, dismissed: null };

export const redraw = () => window.dispatchEvent(new Event("redraw"));

export function remember(values) {
  sessionStorage.setItem("studio", JSON.stringify(Object.assign(mine, values)));
  redraw();
}

// What the user has typed over `saved`, which comes from the folder. Once that changes, the draft
// is void, so a form never shows values that belong to another model or wearer.
export function draft(form, saved) {
  const over = JSON.stringify(saved);
  const changes = mine.drafts[form]?.over === over ? mine.drafts[form].changes : {};
  const set = (name, value) => {
    const changed = { ...changes, [name]: value };
    if (String(value) === String(saved[name] ?? "")) delete changed[name];
    remember({ drafts: { ...mine.drafts, [form]: { over, changes: changed } } });
  };
  return { values: { ...saved, ...changes }, changes, set };
}

// Resolves to the command's result, or true for none. After a refusal it is false, and the page
// says why: beside the field at fault if that is on it, or else in a banner.
export async function command(name, values) {
  const { error = null, result } = await ask(name, values);
  // A pair of fields, such as the ends of a travel, is marked at its first.
  const named = (name) => document.querySelector(`[name="${CSS.escape(name)}"]`);
  const field = error?.field && (named(error.field) ?? named(`${error.field}[0]`));
  passing.error = error && { ...error, field: field?.name, beside: Boolean(field) };
  if (error?.field && !field) passing.error.text = `${error.field}: ${error.text}`;
  redraw();
  if (field) {
    field.closest("details")?.setAttribute("open", "");
    field.focus();
  }
  return !error && (result ?? true);
}

export const go = (step) => (location.hash = step);
