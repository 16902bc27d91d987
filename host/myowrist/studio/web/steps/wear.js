import { h } from "../dom.js";
import { state } from "../link.js";
import { command, mine } from "../page.js";
import {
  action,
  badge,
  boardChoice,
  card,
  checked,
  hint,
  needs,
  outcome,
  select,
  sitting,
} from "../parts.js";
import { changes, outputs, unsaved } from "./outputs.js";

export const name = "Wear";
export const title = "Wear it";
export const lead =
  "Set how the outputs move, and put the model on the board. From then on it runs with no computer.";
export const done = () => state.held === "current" && state.outcomes.prove?.kind === "good";

const HELD = {
  "no board": ["info", "No board"],
  "other model": ["info", "Not on it yet"],
  "other settings": ["warn", "Other settings"],
  untold: ["warn", "Settings not known"],
  current: ["good", "Runs this model"],
};

export function flashButton() {
  const flash = () => command("flash", { board: mine.board || null, changes: changes() });
  return h(
    ".row",
    action(state.about.demo ? "Flash the simulated board" : "Flash the board", flash, {
      primary: true,
      able: Boolean(state.board?.port && !state.control.problem),
    }),
    !state.about.demo &&
      h(
        "label",
        h("span.unseen", "Board"),
        checked(boardChoice("board", "Ask the board what it is", state.about.boards.micropython)),
      ),
  );
}

function install() {
  const held = state.held === "current" && unsaved() ? "other settings" : state.held;
  const targets = [
    ["arduino", "Arduino sketch"],
    ["c", "Portable C"],
    ["micropython", "MicroPython files"],
  ];
  const boards = {
    arduino: state.about.boards.arduino,
    micropython: state.about.boards.micropython,
    c: [],
  }[mine.target];
  const board = [state.model.board, mine.board].find((x) => boards.includes(x)) ?? null;
  return h(
    "section.card",
    h(".heading", h("h2", "Put it on the board"), !state.job && badge(...HELD[held])),
    hint(
      state.control.problem
        ? "First put the settings right."
        : "Flash and Export save the settings first. Flashing sends the servos home at once: keep fingers clear.",
    ),
    state.self_calibrated && hint("The board has calibrated itself, and steers by that."),
    flashButton(),
    outcome("flash"),
    h(
      ".row",
      h("label", h("span.unseen", "What to export"), select("target", targets)),
      action(
        "Export",
        () => command("export", { target: mine.target, board, changes: changes() }),
        {
          able: !state.control.problem,
        },
      ),
    ),
    outcome("export"),
  );
}

function checks() {
  const able = Boolean(state.board?.connected);
  const { classes } = state.model;
  const { subject } = sitting().values;
  return [
    card(
      "Prove the board",
      hint(
        "Sends your recordings through the board, and compares every result with this computer's, bit for bit. The outputs keep still.",
      ),
      h(
        ".row",
        action("Prove it", () => command("prove"), { able }),
      ),
      outcome("prove"),
    ),
    classes.length > 0 &&
      card(
        "Recalibrate",
        hint(
          `After ${subject && !state.about.demo ? `${subject} puts` : "you put"} the electrodes on again: each movement is held once, for 3 seconds.`,
        ),
        h(
          ".row",
          action("Recalibrate", () => command("calibrate", { subject }), { able }),
        ),
        outcome("calibrate"),
      ),
  ];
}

export function show() {
  if (!state.model) return needs("There is no model to wear yet.", "train", "Train");
  return h(".columns.even", outputs(), h(".stack", install(), checks()));
}
