// The cue, which fills the screen on every open page for as long as a recording runs.

import { h, live } from "./dom.js";
import { forearm } from "./draw/forearm.js";
import { picture } from "./draw/movements.js";
import { faultChoice } from "./keys.js";
import { now, state } from "./link.js";
import { command } from "./page.js";
import { capital, meter, percent, stopButton } from "./parts.js";

function wording({ phase, title, how, pose, last }) {
  return {
    check: ["Checking the electrodes", "Relax", "Keep the arm still", "rest"],
    relax: ["Pause", "Relax", last ? "That was the last" : `Next: ${title}`, "rest"],
    ready: ["Get ready for", title, how, pose],
    hold: [pose === "other" ? "Now do" : "Hold", title, how, pose],
  }[phase];
}

function paused({ faults }) {
  const [[first]] = faults;
  const several = faults.length > 1;
  const regardless = () => command("answer", { words: "regardless" });
  return [
    h(
      ".pause-picture",
      forearm(
        state.board.channels === 4 ? [0, 1, 2, 3].map((at) => faults.some(([x]) => x === at)) : [],
      ),
    ),
    h(
      ".cue-words",
      h(
        "div",
        { role: "alert" },
        h("p.above", "Paused"),
        h("p.word", { vars: { letters: 13 } }, several ? "Electrodes" : `Electrode ${first + 1}`),
        faults.map(([at, verdict]) =>
          h("p.below", `${several ? `Electrode ${at + 1}` : "It"} ${state.about.advice[verdict]}.`),
        ),
      ),
      h("p", "The run goes on by itself once the contact is good."),
      h("button", { onclick: regardless }, "Record regardless"),
    ),
  ];
}

function cued(cue) {
  const [above, word, below, pose] = wording(cue);
  return [
    picture(pose),
    h(
      ".cue-words",
      h(
        "div",
        { "aria-live": "assertive" },
        h("p.above", above),
        h("p.word", { vars: { letters: Math.min(20, Math.max(9, word.length)) } }, capital(word)),
        h("p.below", below),
      ),
      countdown(cue),
    ),
  ];
}

function countdown({ phase, number, left, seconds }) {
  // The key starts the ring's animation again with each phase.
  const ring = h("circle.left", {
    key: `${phase}${number}`,
    r: 44,
    pathLength: 1,
    vars: { seconds: `${seconds}s` },
  });
  return h(
    "svg.countdown",
    { viewBox: "-50 -50 100 100", role: "timer" },
    h("circle", { r: 44 }),
    ring,
    h("text", { y: 17 }, left),
  );
}

export function cue() {
  if (!state.cue || !now.online) return null;
  const { phase, number, total } = state.cue;
  return h(
    `dialog.cue.${phase}`,
    {
      "aria-label": "Cue",
      tabindex: -1,
      oncancel: (event) => (event.preventDefault(), command("stop")),
    },
    h(
      "header",
      h("strong", `${number} of ${total}`),
      meter((number - 1) / total),
      state.about.demo &&
        h("span", state.about.demo.synthetic ? "Synthetic wearer" : "Replayed wearer"),
      state.about.demo && faultChoice(),
      stopButton(),
    ),
    h(".cue-body", phase === "paused" ? paused(state.cue) : cued(state.cue)),
    live("footer", () => {
      const level = now.live?.level ?? 0;
      return [
        h("span", "Muscle level"),
        meter(level),
        h("span.reading", now.live ? percent(level) : "no signal"),
      ];
    }),
  );
}
