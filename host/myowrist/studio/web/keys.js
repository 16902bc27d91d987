// The demo's wearer makes a movement while its key or its button is held.

import { h } from "./dom.js";
import { side } from "./draw/movements.js";
import { now, state } from "./link.js";
import { command, redraw } from "./page.js";
import { capital, inOrder, number, options } from "./parts.js";

const SIGNS = { ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓" };

// Each movement with its key: arrows for the wrist's four, and digits for any others.
function bindings() {
  const [inward, outward] = side() > 0 ? ["ArrowLeft", "ArrowRight"] : ["ArrowRight", "ArrowLeft"];
  const arrows = {
    flexion: inward,
    extension: outward,
    pronation: "ArrowUp",
    supination: "ArrowDown",
  };
  const offered = state.about.movements;
  const invented = state.about.demo.synthetic ? (state.model?.classes ?? []) : [];
  const all = [
    ...offered,
    ...invented.filter((x) => !offered.some(({ label }) => label === x.label)),
  ];
  // With no movement of the wrist to bend it, the arrows go to whatever turns the first servo.
  const bends = all.some(({ pose }) => ["flexion", "extension"].includes(pose));
  const standsFor = ({ label, pose }) => {
    const at = bends ? -1 : (state.model?.classes.findIndex((x) => x.label === label) ?? -1);
    return { up: "flexion", down: "extension" }[state.control.axes[0].actions[at]] ?? pose;
  };
  let digit = 0;
  const untaught = state.model && now.step === "try" ? state.about.untaught : [];
  return [...inOrder(all), ...untaught]
    .filter(({ pose }) => pose !== "rest")
    .map((movement) => {
      const key = arrows[standsFor(movement)] ?? String(++digit);
      delete arrows[standsFor(movement)];
      return { ...movement, key };
    })
    .sort((a, b) => (b.key in SIGNS) - (a.key in SIGNS));
}

// The movements whose keys are down. The latest counts, and the one before when that is let go.
let down = [];
function press(label, pressed) {
  if (pressed === down.includes(label)) return; // as when a key repeats
  down = label === null ? [] : [...down.filter((x) => x !== label), ...(pressed ? [label] : [])];
  now.held = down.at(-1) ?? null;
  redraw();
}

// The attributes of a button that acts for as long as it is held, by pointer or by keyboard.
export function holdable(change) {
  const key = (pressed) => (event) =>
    [" ", "Enter"].includes(event.key) && !event.repeat && change(pressed);
  return {
    onpointerdown: (event) => (
      event.currentTarget.setPointerCapture(event.pointerId),
      change(true)
    ),
    onlostpointercapture: () => change(false),
    onkeydown: key(true),
    onkeyup: key(false),
    onblur: () => change(false),
    oncontextmenu: (event) => event.preventDefault(),
  };
}

export function demoKeys() {
  if (!state.about.demo) return null;
  return h(
    ".keys",
    { role: "group", "aria-label": "Hold a key or a button to move the simulated wearer" },
    bindings().map(({ label, title, key }) =>
      h(
        "button.key",
        {
          "aria-pressed": String(now.held === label),
          ...holdable((pressed) => press(label, pressed)),
        },
        (SIGNS[key] || key.length === 1) && h("kbd", SIGNS[key] ?? key),
        capital(title),
      ),
    ),
  );
}

function bound(event) {
  const steering = document.querySelector(".keys") && !document.querySelector("dialog[open]");
  return steering && bindings().find(({ key }) => key === event.key);
}

// A list with the focus gives up its arrows. Space opens it, and then they are its own again.
addEventListener("keydown", (event) => {
  const typing =
    event.target.matches?.("input:not([type=checkbox])") ||
    event.altKey ||
    event.ctrlKey ||
    event.metaKey;
  const movement = !typing && bound(event);
  if (!movement) return;
  event.preventDefault();
  press(movement.label, true);
});
addEventListener("keyup", (event) => bound(event) && press(bound(event).label, false));
// The key's release would go to another window.
for (const name of ["blur", "hashchange", "visibilitychange"])
  addEventListener(name, () => down.length && press(null));

const place = (change) => command("place_electrodes", { ...state.electrodes, ...change });

const tick = (words, checked, change) =>
  h(
    "label.row",
    h("input", { type: "checkbox", checked, onchange: ({ target }) => change(target.checked) }),
    words,
  );

// The next morning: electrodes never go back in quite the same place.
export const shiftChoice = () =>
  tick("Shift the electrodes", Boolean(state.electrodes?.shifted), (shifted) => place({ shifted }));

export const firmChoice = () =>
  tick("Keys move firmly", now.firm, (firm) => ((now.firm = firm), redraw()));

// The demo's way to show what a bad contact does.
export function faultChoice() {
  const off = [...Array(state.board.channels ?? 0).keys()].map((at) => [
    at,
    `Electrode ${at + 1} off`,
  ]);
  const change = (value) => place({ loose: number(value) });
  const choices = [["", "All electrodes on"], ...off];
  return options(state.electrodes?.loose ?? "", choices, change, { "aria-label": "Try a fault" });
}
