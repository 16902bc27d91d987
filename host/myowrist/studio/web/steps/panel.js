// The board's light, its button and its lock, as the board reports them.

import { h, live } from "../dom.js";
import { firmChoice, holdable, shiftChoice } from "../keys.js";
import { now, state } from "../link.js";
import { command } from "../page.js";
import { badge, capital, hint, plural } from "../parts.js";

const titled = (label) => state.model.classes.find((x) => x.label === label)?.title ?? label;
const movement = (number) => (number ? titled(state.model.moving[number - 1]) : "rest");

// What each signal of the light says, and what to do about it.
const MEANINGS = {
  ready: () => ["Ready", "The wrist follows your arm"],
  locked: () => ["Locked", "A short press unlocks it"],
  stopped: (number) => ["Stopped", number > 0 && `${plural(number, "blink")}: electrode ${number}`],
  calibrate: () => ["Stopped", "The arm differs from training: calibrate"],
  relax: () => ["Relax", "The light is dark"],
  next: (number) => [`Next: ${movement(number)}`, plural(number, "blink")],
  hold: (number) => [`Hold ${movement(number)}`, "While the light is on"],
  accepted: () => ["Accepted", "The board keeps this calibration"],
  refused: (number) => [
    "Refused",
    `${capital(movement(number))} did not look right. Nothing has changed`,
  ],
};
const meaning = ({ signal, number }) => MEANINGS[signal]?.(number) ?? [capital(signal ?? "")];

// The board's words for the wearer, while it leads them through a calibration.
export function prompt() {
  const panel = now.live?.panel;
  return ["relax", "next", "hold", "accepted", "refused"].includes(panel?.signal) && meaning(panel);
}

function light() {
  const panel = now.live?.panel;
  if (!panel) return hint(now.live && "This firmware has no light or lock. Flash the board again.");
  const [says, advice] = meaning(panel);
  const colour = `rgb(${panel.lit.map((on) => (on ? 255 : 70))})`;
  return [
    h("i.led", { class: panel.lit.some(Boolean) && "lit", vars: { colour } }),
    h("div", h("strong", says), hint(advice)),
  ];
}

let pressed = false;
function press(down) {
  if (down !== pressed) command("press", { down: (pressed = down) });
}
addEventListener("hashchange", () => press(false));

function flicks() {
  const made = now.live?.panel?.flicks ?? 0;
  return state.model.lock.map((label, at) =>
    h("li", { class: at < made && "made" }, capital(titled(label))),
  );
}

function practice() {
  const { lock } = state.model;
  if (!lock.length) return hint("For a lock that needs no hand, choose its signal under Train.");
  return [
    hint("Practise the lock's signal: keep still, make these flicks firmly, and keep still again."),
    live("ol.flicks", flicks, { "aria-label": "The lock's signal" }),
    state.about.demo && firmChoice(),
  ];
}

function buttonHint() {
  if (!state.about.demo && !now.live?.panel?.button)
    return "This board has no button. To add one, name its pin in control.toml.";
  const more = state.board.calibrates
    ? " Hold it for 2 s to calibrate, or for 6 s to undo that."
    : "";
  return `A short press locks or unlocks.${more}`;
}

export function panel() {
  const { demo } = state.about;
  return h(
    "section.card",
    h(
      ".heading",
      h("h2", "The board"),
      state.self_calibrated && badge("info", "Calibrated itself"),
    ),
    h(".panel", live(".light", light), demo && h("button.push", holdable(press), "Button")),
    state.model.classes.length > 0 && [
      live("p.hint", buttonHint),
      demo && shiftChoice(),
      practice(),
    ],
  );
}
