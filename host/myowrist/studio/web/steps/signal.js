import { h, live } from "../dom.js";
import { forearm } from "../draw/forearm.js";
import { drawTrace, extent, roundUp } from "../draw/trace.js";
import { demoKeys, faultChoice } from "../keys.js";
import { now, state } from "../link.js";
import { command, mine } from "../page.js";
import { badge, capital, hint, needs, notice, onward, options, select } from "../parts.js";

export const name = "Signal";
export const title = "Check the signal";
export const lead = "Each line should be quiet at rest, and grow when you bend your wrist.";
export const done = () => Boolean(state.sound);

const WHERE = [
  "Palm side, on a line to the index finger",
  "Palm side, at the little finger's edge",
  "Back, on the thumb's side, nearer the elbow",
  "Back, beside the ridge of the bone",
];
const LEAST_REACH = 1 / 80; // of the ADC's range, so that a resting arm looks quiet

let scale = 1;
const verdicts = () => now.live?.quality ?? [];
const envelope = () => now.live?.signal === "envelope"; // it rises from 0, and has no middle
const severity = (verdict) =>
  verdict === "good" ? "good" : state.about.unusable.includes(verdict) ? "bad" : "warn";

// One scale for all, so that the channels can be compared. A faulty one has no say in it.
function rescale() {
  const usable = now.trace.filter((_, at) => severity(verdicts()[at]) !== "bad");
  const reach = (columns) =>
    envelope() ? Math.max(...columns.map(([, high]) => high)) : extent(columns).reach;
  const least = LEAST_REACH * 2 ** Math.min(12, state.board.bits);
  scale = roundUp(Math.max(least, ...(usable.length ? usable : now.trace).map(reach)));
  return `Last 5 s, ${envelope() ? "0 to " : "±"}${scale} counts`;
}

function channel(at, count) {
  const verdict = () =>
    verdicts()[at]
      ? badge(severity(verdicts()[at]), capital(verdicts()[at]))
      : badge("info", "No signal");
  return h(
    `.channel.ch${at + 1}`,
    h(
      ".channel-head",
      h("span.number", at + 1),
      h(
        "span.muscle",
        count === WHERE.length && state.about.demo?.synthetic !== false
          ? capital(state.about.sites[at])
          : `Channel ${at + 1}`,
      ),
      live("span.verdict", verdict),
    ),
    h("canvas", {
      role: "img",
      "aria-label": `Signal of channel ${at + 1}`,
      live: (canvas) =>
        drawTrace(
          canvas,
          now.trace[at] ?? [],
          now.width,
          ...(envelope() ? [0.55 * scale, scale / 2] : [scale]),
        ),
    }),
    live(".remedy", () => {
      const advice = state.about.advice[verdicts()[at]];
      return advice && notice(severity(verdicts()[at]), `Electrode ${at + 1} ${advice}.`);
    }),
  );
}

function sensorKind() {
  const kinds = [
    ["", "Sensors: find out"],
    ["raw", "Raw sensors"],
    ["envelope", "Envelope sensors"],
  ];
  const change = (signal) => command("state_signal", { signal: signal || null });
  return options(state.signal ?? "", kinds, change, { "aria-label": "Kind of sensor" });
}

function remarks() {
  const { missed } = now.live ?? {};
  return [
    envelope() &&
      !state.signal &&
      !state.about.demo &&
      notice(
        "info",
        "These look like envelope sensors, whose level rises with effort. If they are raw ones, check their power.",
      ),
    missed > 0 && hint(`${missed} samples have been lost. If that number grows, check the cable.`),
  ];
}

function traces() {
  const channels = [...Array(state.board.channels).keys()];
  return h(
    "section.card",
    h(".heading", h("h2", "Live signal"), live("span.hint", rescale)),
    h(
      ".channels",
      channels.map((at) => channel(at, channels.length)),
    ),
    live(".outcome", remarks),
    demoKeys(),
    h(
      ".row.ends",
      state.about.demo ? faultChoice() : sensorKind(),
      onward("record", "Record movements"),
    ),
  );
}

let drawn = {};
function sites() {
  const faulty =
    verdicts().length === WHERE.length ? verdicts().map((verdict) => verdict !== "good") : [];
  const key = `${faulty.flatMap((bad, at) => (bad ? at : []))} ${mine.arm}`;
  if (drawn.key !== key) drawn = { key, picture: forearm(faulty) };
  return drawn.picture;
}

export function show() {
  return h(
    ".columns",
    state.board?.connected ? traces() : needs("No board is connected.", "connect", "Connect"),
    h(
      "section.card",
      h(
        ".heading",
        h("h2", "Electrode sites"),
        h(
          "label",
          h("span.unseen", "Arm"),
          select("arm", [
            ["right", "Right arm"],
            ["left", "Left arm"],
          ]),
        ),
      ),
      live("div", sites),
      h(
        "ol.sites",
        WHERE.map((words, at) => h(`li.ch${at + 1}`, h("span.number", at + 1), words)),
      ),
      hint(
        "Clean the skin. Put each pair of electrodes along the muscle, 2 cm apart, and the references (ref.) on the bone of the elbow.",
      ),
    ),
  );
}
