// The wrist and its outputs, each drawn as what it is, from what the board sends to it.

import { h, live } from "../dom.js";
import { ghost, hand } from "../draw/hand.js";
import { picture, side } from "../draw/movements.js";
import { now, state } from "../link.js";
import { mine } from "../page.js";
import { capital } from "../parts.js";

// The drawing's angles at the lower end, the middle and the upper end of a servo's travel. The palm
// shows a little in the middle, because a hand seen edge on is hard to read.
const ANGLES = { bend: [-60, 0, 60], turn: [22, 58, 150] };
const DIAL = "M-175-101A202 202 0 0 1 175-101"; // from one end of the bend to the other

// Each output with the movements that turn it, and whether it is drawn as a bend or as a turn.
function axes() {
  const { classes } = state.model;
  const { control } = state;
  const all = control.axes.slice(0, now.live?.pulses.length ?? control.driven).map((axis, at) => {
    const [up, down] = ["up", "down"].map((way) => classes[axis.actions.indexOf(way)]);
    const turns = [up, down].some((movement) =>
      ["pronation", "supination"].includes(movement?.pose),
    );
    return { ...axis, at, up, down, joint: turns ? "turn" : "bend" };
  });
  if (all[1]) all[1].joint = all[0].joint === "bend" ? "turn" : "bend";
  return all;
}

// A motor and a pair of lines have a speed, but no position that the board could know.
export const servos = () => axes().filter(({ kind }) => kind === "servo");

// From 0 to 1 along each travel. A limp servo gets no pulse, and stays where it was.
const position = [0.5, 0.5];
function follow() {
  for (const {
    at,
    travel: [low, high],
  } of servos()) {
    const pulse = now.live?.pulses[at];
    if (pulse) position[at] = Math.max(0, Math.min(1, (pulse - low) / (high - low)));
  }
}

function pose(places) {
  const angles = { bend: ANGLES.bend[1], turn: ANGLES.turn[1] };
  for (const { at, joint } of servos()) {
    const [low, middle, high] = ANGLES[joint];
    const way = 2 * (places[at] ?? 0.5) - 1;
    angles[joint] = middle + way * (way > 0 ? high - middle : middle - low);
  }
  return angles;
}

let drawn = {};
function wrist() {
  follow();
  const { target, inside } = state.test ?? {};
  const key = `${position} ${target} ${inside} ${mine.arm}`;
  if (drawn.key !== key) {
    drawn = {
      key,
      parts: [
        target && ghost(pose(target), side(), inside ? "target inside" : "target"),
        hand(pose(position), side()),
      ],
    };
  }
  return drawn.parts;
}

const place = (share) => (side() > 0 ? 1 - share : share);

function servo({ at, joint }) {
  const { target, tolerance } = state.test ?? {};
  const pulse = now.live?.pulses[at];
  return {
    name: capital(joint),
    words: pulse ? `${pulse} µs` : "no pulse",
    drawing: h(
      ".track",
      target && h("i.zone", { vars: { at: place(target[at]), width: 2 * tolerance } }),
      h("i.marker", { vars: { at: place(position[at]) } }),
    ),
  };
}

// A bar grows from the middle towards the way that it drives.
const turned = [0, 0];
function drive({ at, kind }) {
  const [share, words] = [now.live?.drives[at] ?? 0, now.live?.outputs[at] ?? "off"];
  const way = -side() * share;
  turned[at] = (turned[at] + 24 * way) % 360;
  const bar = (sign) =>
    h(
      ".meter",
      { class: sign < 0 && "leftward", vars: { share: Math.max(0, sign * way) } },
      h("i"),
    );
  const symbol =
    kind === "motor"
      ? [
          h("circle", { r: 14 }),
          h("path", { d: "M0 0V-14M0 0L12 7M0 0L-12 7", transform: `rotate(${turned[at]})` }),
        ]
      : [-1, 1].map((sign) =>
          h("path", {
            d: `M${3 * sign} 12h${4 * sign}v${-24 * Math.max(0, sign * way)}h${8 * sign}`,
          }),
        );
  return {
    name: capital(kind),
    words,
    drawing: h(
      ".drive",
      bar(-1),
      h("svg", { viewBox: "-16 -16 32 32", "aria-hidden": "true" }, symbol),
      bar(1),
    ),
  };
}

function gauge(axis) {
  const { name, words, drawing } = axis.kind === "servo" ? servo(axis) : drive(axis);
  const ends = [axis.up, axis.down].map((movement) => h("span", capital(movement?.title ?? "")));
  if (side() < 0) ends.reverse();
  return h(
    ".gauge",
    { "data-axis": axis.at + 1, class: axis.kind },
    h(".gauge-words", ends[0], h("span.pulse", `${name}: `, h("b", words)), ends[1]),
    drawing,
  );
}

const decided = () =>
  picture(state.model.classes.find(({ label }) => label === now.live?.decision)?.pose ?? "rest");

export const stage = () => [
  servos().length > 0
    ? h(
        "svg.wrist",
        { viewBox: "-225 -212 450 330", role: "img", "aria-label": "The wrist" },
        h("path.dial", { d: DIAL }),
        h("path.ticks", { d: DIAL, pathLength: 12 }),
        live("g", wrist),
      )
    : live(".wrist", decided),
  live(".gauges", () => axes().map(gauge)),
];
