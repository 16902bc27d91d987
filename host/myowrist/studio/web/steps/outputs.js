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

const ACTIONS = [
  ["stay", "–"],
  ["up", "Up"],
  ["down", "Down"],
  ["home", "Go home"],
];
const STOPS = [
  ["hold", "Hold the position"],
  ["limp", "Go limp"],
];
// Each part of the table, with its rows.
const NUMBERS = {
  "Travel, as the pulse's length in µs": {
    "travel[0]": "Lower end",
    home: "Home",
    "travel[1]": "Upper end",
  },
  "Speed, in µs a second": { slowest: "With light effort", fastest: "With full effort" },
};
const path = (at, key) => `${at ? "second." : ""}${key}`;

function form() {
  const saved = { stop: state.control.stop };
  state.control.axes.forEach((axis, at) => {
    for (const key of Object.values(NUMBERS).flatMap(Object.keys)) {
      const [name, place] = key.split(/[[\]]/);
      saved[path(at, key)] = place ? axis[name][place] : axis[name];
    }
    if (axis.centred) saved[path(at, "home")] = "";
    state.model.classes.forEach(
      ({ label }, which) => (saved[path(at, `actions.${label}`)] = axis.actions[which]),
    );
  });
  return draft("control", saved);
}

export const unsaved = () => Object.keys(form().changes).length > 0;

export function changes() {
  const typed = ([name, text]) => [
    name,
    /^(second\.)?(actions\.|stop$)/.test(name) ? text : number(text),
  ];
  return Object.fromEntries(Object.entries(form().changes).map(typed));
}

function table(edited) {
  const { axes, rest } = state.control;
  const { classes, ignored } = state.model;
  const row = (words, key, control) =>
    h(
      "tr",
      h("th", { scope: "row" }, words),
      axes.map((_, at) =>
        h("td", checked(control(path(at, key), { "aria-label": `${words}, servo ${at + 1}` }))),
      ),
    );
  const part = (words, rows) =>
    h("tbody", h("tr.part", h("th", { colspan: 1 + axes.length }, words)), rows);
  const moving = ({ label, title }) =>
    label !== rest &&
    !ignored.includes(label) &&
    row(capital(title), `actions.${label}`, (name, named) => select(name, ACTIONS, edited, named));
  const numeric = ([key, words]) =>
    row(words, key, (name, named) =>
      input(
        name,
        { ...named, type: "number", step: 50, placeholder: key === "home" && "Middle" },
        edited,
      ),
    );
  return h(
    "table.settings",
    h(
      "thead",
      h(
        "tr",
        h("td"),
        axes.map((_, at) => h("th", { scope: "col" }, `Servo ${at + 1}`)),
      ),
    ),
    classes.length > 0 && part("What each movement does", inOrder(classes).map(moving)),
    Object.entries(NUMBERS).map(([words, rows]) => part(words, Object.entries(rows).map(numeric))),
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
    "Servos",
    problem
      ? damaged(problem)
      : [
          h(
            ".outcome",
            warnings.map((warning) => notice("warn", sentence(warning))),
          ),
          table(form()),
          h(
            ".row.ends",
            field("When a sensor fails", select("stop", STOPS, form())),
            action("Save", save, { primary: unsaved(), able: unsaved() }),
          ),
        ],
    !unsaved() && outcome("control"),
  );
}
