// One trial: its sketch in a list, and a dialog that shows it whole.

import { h } from "../dom.js";
import { drawTrace, extent, roundUp } from "../draw/trace.js";
import { ask, state } from "../link.js";
import { command, mine, passing, redraw } from "../page.js";
import {
  action,
  badge,
  capital,
  field,
  hint,
  icon,
  mains,
  notice,
  number,
  options,
  plural,
  said,
  sitting,
} from "../parts.js";

export const kept = () => state.trials.list.filter(({ aside }) => !aside);

// A doubt names a file, and then the time where the file holds several trials.
export const isAbout = (doubt, trial) => `${doubt.trial} at `.startsWith(`${trial.name} at `);

// The flags of `myowrist record`, from the Record step's form.
export function plan(labels, extra = {}) {
  const numbers = ["trials", "seconds", "rest", "countdown"].map((key) => [key, number(mine[key])]);
  const { subject, session } = sitting().values;
  return { labels, subject, session, mains: mains(), ...Object.fromEntries(numbers), ...extra };
}

// Where the folder has several people's trials, a choice of whose to use.
export function whose() {
  const { subjects, subject } = state.trials;
  const choices = [["", "Everyone"], ...subjects.map((name) => [name, name])];
  const change = (wearer) => command("choose_wearer", { wearer });
  const list = options(subject, choices, change, { disabled: Boolean(state.job) });
  return subjects.length > 1 && field("Whose trials", list);
}

export async function view(name) {
  const { result, error } = await ask("view", { name });
  passing.viewed = { name, error, ...result };
  redraw();
}

// A band for each channel, as thick as the signal is strong. `most` is the full thickness.
function sketch(channels, most) {
  const lane = 40 / channels.length;
  const band = (levels, at) => {
    const point = (way) => (level, n) => {
      const y = lane * (at + 0.5) + way * (0.3 + 0.45 * lane * Math.min(1, level / most));
      return `${((64 * n) / (levels.length - 1 || 1)).toFixed(1)} ${y.toFixed(1)}`;
    };
    const around = [...levels.map(point(-1)), ...levels.map(point(1)).reverse()];
    return levels.length > 0 && h(`path.ch${at + 1}`, { d: `M${around.join("L")}Z` });
  };
  return h("svg", { viewBox: "0 0 64 40", "aria-hidden": "true" }, channels.map(band));
}

export function trialButton(trial, most) {
  const doubt = trial.flaw || state.model?.score?.doubtful.some((each) => isAbout(each, trial));
  const called = trial.trial ? `trial ${trial.trial}` : trial.name.split("/").pop();
  const words = trial.aside ? (trial.flaw ? "spoilt" : "set aside") : called;
  return h(
    "button.trial",
    {
      class: [trial.aside && "aside", trial.flaw && "flawed"].filter(Boolean).join(" "),
      title: trial.name,
      "aria-label": `${trial.name}, ${words}${trial.flaw ? `: ${trial.flaw}` : ""}`,
      onclick: () => view(trial.name),
    },
    sketch(trial.sketch ?? [], most),
    h("span", doubt && !trial.aside && icon("warn"), words),
  );
}

function signals({ channels, rows, rate, gaps }) {
  const reach = roundUp(Math.max(...channels.map(({ columns }) => extent(columns).reach)));
  const channel = ({ name, columns, faults }, at) =>
    h(
      `.channel.ch${at + 1}`,
      h(
        ".channel-head",
        h("span.number", at + 1),
        h("span.muscle", name),
        faults.map((fault) => badge("warn", capital(fault))),
      ),
      h("canvas", {
        role: "img",
        "aria-label": `Signal of ${name}`,
        live: (canvas) => drawTrace(canvas, columns, columns.length, reach),
      }),
    );
  const length = rate
    ? `${(rows / rate).toFixed(1)} s at ${Math.round(rate)} Hz`
    : plural(rows, "row");
  return [
    hint(`${length}, ±${reach}`),
    gaps > 0 && notice("warn", `It has ${plural(gaps, "gap")}, where samples were lost.`),
    h(".channels", channels.map(channel)),
  ];
}

export function trialDialog() {
  const { viewed } = passing;
  const trial = viewed && state.trials.list.find(({ name }) => name === viewed.name);
  if (!trial) return null;
  const close = () => (
    (passing.viewed = null),
    document.querySelector("dialog.viewer")?.close(),
    redraw()
  );
  const then = (name, values) => () => (close(), command(name, values));
  return h(
    "dialog.viewer",
    { "aria-label": trial.name, oncancel: close },
    h(
      ".heading",
      h("h2", trial.name),
      h("button.quiet", { onclick: close, "aria-label": "Close" }, icon("bad")),
    ),
    viewed.error ? said("bad", viewed.error) : signals(viewed),
    trial.flaw && !viewed.error && notice("warn", `Not fit to train on: ${trial.flaw}.`),
    h(
      ".row",
      action("Record it again", then("redo", { name: trial.name, plan: plan([]) }), {
        primary: true,
        able: Boolean(state.board?.connected && trial.label),
      }),
      action(
        trial.aside ? "Use it again" : "Set it aside",
        then("set_aside", { names: [trial.name], aside: !trial.aside }),
      ),
    ),
    hint("A trial that is set aside stays in the folder, and training leaves it out."),
  );
}
