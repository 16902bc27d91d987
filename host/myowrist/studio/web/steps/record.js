import { h } from "../dom.js";
import { picture } from "../draw/movements.js";
import { state } from "../link.js";
import { command, mine, redraw, remember } from "../page.js";
import {
  action,
  capital,
  card,
  checked,
  field,
  hint,
  icon,
  inOrder,
  input,
  mainsField,
  notice,
  onward,
  outcome,
  plural,
  sentence,
  sitting,
} from "../parts.js";
import { kept, plan, trialButton, whose } from "./trial.js";

export const name = "Record";
export const title = "Record your movements";
export const lead =
  "Tick the movements that you want, and follow the cues. Hold each one steadily, at a comfortable effort.";
export const done = () => new Set(kept().map(({ label }) => label || Symbol())).size > 1;

const REACTION = 0.5; // seconds that are dropped after each cue
const PLACES = 6; // in a label's row, until it is unfolded
const unfolded = new Set();
let edited = null; // the label that is being renamed
const all = () => state.trials?.list ?? [];

const same = (a, b) => a.toLowerCase() === b.toLowerCase();

// The folder's own labels, those that the user added, and the usual ones that these leave open.
function movements() {
  const found = [];
  const add = (movement) =>
    found.some(({ label }) => same(label, movement.label)) || found.push(movement);
  const removed = ({ label }) => state.trials.removed.some((x) => same(x, label));
  all()
    .filter((trial) => !trial.aside || !removed(trial))
    .forEach(({ label, movement }) => add({ label, ...movement }));
  state.trials.added.forEach(add);
  state.about.movements
    .filter(({ pose }) => !pose || !found.some((x) => x.pose === pose))
    .forEach(add);
  return inOrder(found).sort((a, b) => !b.label - !a.label);
}

function chosen({ label, pose }) {
  if (!label) return false;
  if (Object.hasOwn(mine.chosen, label)) return mine.chosen[label];
  if (all().some((trial) => trial.label)) return kept().some((trial) => same(trial.label, label));
  const usual = state.about.movements.some((movement) => movement.pose === "flexion");
  return !usual || ["rest", "flexion", "extension", "other"].includes(pose);
}

const choose = (label, on) => remember({ chosen: { ...mine.chosen, [label]: on } });

// The ticks are kept as they are, or the first trials would change their defaults.
function start(labels, extra) {
  remember({ chosen: Object.fromEntries(movements().map((x) => [x.label, chosen(x)])) });
  command("record", { plan: plan(labels, extra) });
}

function row(movement, most) {
  const { label, title, how, pose } = movement;
  const trials = all().filter((trial) => same(trial.label, label));
  const hidden = unfolded.has(label) || trials.length <= PLACES ? 0 : trials.length - PLACES + 1;
  const own = label && !state.about.movements.some((x) => same(x.label, label));
  if (label === edited) return editor(movement);
  const off = !state.board?.connected || Boolean(state.job);
  return h(
    "li.movement",
    { key: label, class: chosen(movement) && "chosen" },
    h(
      "label",
      h("input", {
        type: "checkbox",
        checked: chosen(movement),
        disabled: !label,
        onchange: ({ target }) => choose(label, target.checked),
      }),
      picture(pose),
      h(
        "span",
        h("strong", label ? capital(title) : "Whole sessions"),
        h(
          "span.hint",
          (!label && "Files with a column of labels or angles, or with none") ||
            (pose === "other" ? "Grips and typing, which must move nothing" : how),
        ),
      ),
    ),
    h(
      ".trials",
      hidden > 0 &&
        h(
          "button.trial.add",
          { "aria-label": `Show ${hidden} more`, onclick: () => (unfolded.add(label), redraw()) },
          `+${hidden}`,
        ),
      trials.slice(hidden).map((trial) => trialButton(trial, most)),
      label &&
        h(
          "button.trial.add",
          {
            "aria-label": `Record one trial of ${title}`,
            "aria-disabled": off && "true",
            onclick: () => off || start([label], { trials: 1 }),
          },
          icon("plus"),
        ),
      own &&
        h(
          "button.quiet",
          { "aria-label": `Rename or remove ${title}`, onclick: () => edit(label) },
          icon("edit"),
        ),
    ),
  );
}

function edit(label) {
  edited = label;
  redraw();
  document.querySelector(".editing input")?.select();
}

function editor({ label: old }) {
  const submit = async (event) => {
    event.preventDefault();
    const label = await command("rename_movement", { old, label: event.target.labels.value });
    if (label) (choose(label, chosen({ label: old })), edit(null));
  };
  const remove = async () => (await command("remove_movement", { label: old })) && edit(null);
  const name = { name: "labels", value: old, maxlength: 60, "aria-label": `New name of ${old}` };
  return h(
    "li.movement.editing",
    { key: `edit ${old}` },
    h(
      "form.row",
      { onsubmit: submit },
      checked(h("input", name)),
      h("button.primary", "Rename"),
      h("button", { type: "button", onclick: remove }, "Remove"),
      h("button.quiet", { type: "button", onclick: () => edit(null) }, "Cancel"),
    ),
    hint("Removing a movement sets its trials aside. No file is deleted."),
  );
}

function adder() {
  const submit = async (event) => {
    event.preventDefault();
    const form = event.target;
    const label = await command("add_movement", { label: form.labels.value });
    if (label) (form.reset(), choose(label, true));
  };
  const name = { name: "labels", maxlength: 60, placeholder: "Another, such as fist" };
  return h(
    "form.row",
    { onsubmit: submit },
    checked(h("input", { ...name, "aria-label": "Another movement" })),
    h("button", icon("plus"), "Add"),
  );
}

const unfinished = (count) =>
  h(
    ".row",
    action(`Go on with ${plural(count, "trial")}`, () => command("resume"), {
      able: Boolean(state.board?.connected),
    }),
    h("button.quiet", { onclick: () => command("forget_run") }, "Forget it"),
  );

// A row that names a deleted file stops all training, so it is offered a way out.
const gone = (names) =>
  notice(
    "bad",
    `The folder no longer has ${names.slice(0, 3).join(", ")}${names.length > 3 ? " and others" : ""}. `,
    h(
      "p",
      action("Train without", () => command("set_aside", { names, aside: true })),
    ),
  );

function total(labels) {
  const { trials, seconds, rest, countdown } = plan(labels);
  const sound =
    Number.isInteger(trials) && trials > 0 && seconds > 0 && rest >= 0 && countdown >= 0;
  const count = labels.length * trials;
  const time = Math.round(count * (REACTION + seconds + rest + countdown));
  return h(
    "p.total",
    h("strong", sound ? plural(count, "trial") : "–"),
    sound && ` in ${time < 60 ? "" : `${Math.floor(time / 60)} min `}${time % 60} s`,
  );
}

function run() {
  const labels = movements()
    .filter(chosen)
    .map(({ label }) => label);
  const number = (key, min, step) => input(key, { type: "number", min, step });
  return card(
    "This run",
    total(labels),
    !state.about.demo && field("Wearer's name", input("subject", {}, sitting())),
    h(
      ".fields",
      field("Trials of each", number("trials", 1, 1)),
      field("Hold, seconds", number("seconds", 0.5, 0.5)),
    ),
    h(
      "details",
      h("summary", "More settings"),
      h(
        ".fields",
        field("Pause, seconds", number("rest", 0, 0.5)),
        field("Countdown, seconds", number("countdown", 0, 1)),
        field("Session's name", input("session", {}, sitting())),
        mainsField(),
      ),
    ),
    action("Start recording", () => start(labels), {
      primary: !done(),
      able: Boolean(state.board?.connected && labels.length),
      symbol: "play",
    }),
    !state.board?.connected && hint("Recording needs a board: go back to Connect."),
    state.board?.model &&
      !state.about.demo &&
      hint("The board's model goes on moving its servo. Unplug the servo to keep it still."),
    state.trials.unfinished > 0 && !state.job && unfinished(state.trials.unfinished),
    outcome("record"),
    done() && onward("train", "Train a model"),
  );
}

export function show() {
  const levels = all()
    .flatMap(({ sketch = [] }) => sketch.flat())
    .sort((a, b) => a - b);
  const most = levels[Math.floor(0.97 * levels.length)] || 1;
  return h(
    ".columns.narrow.flipped",
    card(
      null,
      state.trials?.problem && notice("bad", sentence(state.trials.problem)),
      state.trials.gone && gone(state.trials.gone),
      whose(),
      h(
        "ul.movements",
        movements().map((movement) => row(movement, most)),
      ),
      edited === null && adder(),
    ),
    run(),
  );
}
