// The control file's form. A field's name is its path in the file.

import { h } from "../dom.js";
import { state } from "../link.js";
import { command, draft } from "../page.js";
import {
  action,
  capital,
  card,
  checked,
  field,
  hint,
  inOrder,
  input,
  notice,
  number,
  outcome,
  select,
  sentence,
} from "../parts.js";

const ACTIONS = { stay: "–", up: "Up", down: "Down", home: "Go home" };
const CHOICES = {
  kind: { servo: "Servo", motor: "DC motor", lines: "Analogue lines" },
  stop: { hold: "Hold the position", limp: "Go limp" },
  "motor.bridge": { "two-inputs": "Two inputs", "pwm-direction": "PWM, direction" },
  "motor.idle": { coast: "Coast", brake: "Brake" },
};
// What an empty field means, where it may be empty.
const EMPTY = {
  home: "Middle",
  "motor.switches[0]": "None",
  "motor.switches[1]": "None",
  ramp: "Default",
};
// Each kind of output's parts of the table, with their rows.
const KINDS = {
  servo: {
    "Servo's travel, as the pulse's length in µs": {
      "travel[0]": "Lower end",
      home: "Home",
      "travel[1]": "Upper end",
    },
    "Servo's speed, in µs a second": { slowest: "With light effort", fastest: "With full effort" },
  },
  motor: {
    "Motor's H-bridge": {
      "motor.bridge": "Inputs",
      "motor.pins[0]": "Pin for up, or PWM",
      "motor.pins[1]": "Pin for down, or direction",
      "motor.idle": "When still",
    },
    "Motor's duty, from 0 to 1": { "motor.duty[0]": "Least duty", "motor.duty[1]": "Most duty" },
    "Motor's limits: end switches, or a longest run": {
      "motor.switches[0]": "Upper switch's pin",
      "motor.switches[1]": "Lower switch's pin",
      "motor.longest": "Longest run, s",
      "motor.pause": "Pause to reverse, s",
    },
  },
  lines: {
    "Lines' pins": { "lines.pins[0]": "Line for up", "lines.pins[1]": "Line for down" },
    "Lines' volts, from the manual of the hand or wrist": {
      "lines.supply": "A pin that is high",
      "lines.levels[0]": "Lowest level",
      "lines.levels[1]": "Highest level",
      "lines.slope": "Rise in a second",
    },
  },
};
const path = (at, key) => `${at ? "second." : ""}${key}`;
const form = () => draft("control", state.control.values);

export const unsaved = () => Object.keys(form().changes).length > 0;

export function changes() {
  const typed = ([name, text]) => [
    name,
    typeof state.control.values[name] === "string" ? text : number(text),
  ];
  return Object.fromEntries(Object.entries(form().changes).map(typed));
}

const control = (name, key, named = {}, choices = CHOICES[key]) =>
  choices
    ? select(name, Object.entries(choices), form(), named)
    : input(name, { ...named, type: "number", step: "any", placeholder: EMPTY[key] }, form());

function table() {
  const { axes, rest } = state.control;
  const { classes, ignored } = state.model;
  const kinds = axes.map((_, at) => form().values[path(at, "kind")]);
  const row = (words, key, kind, choices) => {
    const cell = (own, at) =>
      (kind ?? own) === own &&
      checked(control(path(at, key), key, { "aria-label": `${words}, output ${at + 1}` }, choices));
    return h(
      "tr",
      h("th", { scope: "row" }, words),
      kinds.map((own, at) => h("td", cell(own, at))),
    );
  };
  const part = (words, rows) =>
    h("tbody", { key: words }, h("tr.part", h("th", { colspan: 1 + axes.length }, words)), rows);
  const moving = ({ label, title }) =>
    label !== rest &&
    !ignored.includes(label) &&
    row(capital(title), `actions.${label}`, null, ACTIONS);
  const parts = (kind) =>
    Object.entries(KINDS[kind]).map(([words, rows]) =>
      part(
        words,
        Object.entries(rows).map(([key, words]) => row(words, key, kind)),
      ),
    );
  return h(
    "table.settings",
    h(
      "thead",
      h(
        "tr",
        h("td"),
        axes.map((_, at) => h("th", { scope: "col" }, `Output ${at + 1}`)),
      ),
    ),
    classes.length > 0 && [
      h("tbody", row("Kind", "kind")),
      part("What each movement does", inOrder(classes).map(moving)),
    ],
    [...new Set(kinds)].map(parts),
  );
}

const damaged = (problem) => [
  notice("bad", sentence(problem)),
  hint(
    "Mend the file in an editor, and this page will follow. Or start afresh: the old file is kept.",
  ),
  h(
    ".row",
    action("Start afresh", () => command("reset_control")),
  ),
];

export function outputs() {
  const { problem, warnings } = state.control;
  const save = () => command("save_control", { changes: changes() });
  return card(
    "Outputs",
    problem
      ? damaged(problem)
      : [
          h(
            ".outcome",
            warnings.map((warning) => notice("warn", sentence(warning))),
          ),
          table(),
          h(
            ".fields",
            field("When a sensor fails", control("stop", "stop")),
            state.model.classes.length > 0 &&
              field("Seconds to gather speed", control("ramp", "ramp")),
          ),
          h(".row", action("Save", save, { primary: unsaved(), able: unsaved() })),
        ],
    !unsaved() && outcome("control"),
  );
}
