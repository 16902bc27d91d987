// Every model and calibration of the folder, newest first.

import { h } from "../dom.js";
import { state } from "../link.js";
import { command } from "../page.js";
import { action, badge, card, hint, outcome, percent, plural } from "../parts.js";

function figures({ hash, score, movements }) {
  if (!hash) return "This file cannot be read";
  if (!score) return "No score";
  if (score.accuracy === null) return `Usual error ${score.rmse.toFixed(1)}°`;
  const { right_movement: right, wrong_movement: wrong } = score;
  const steering =
    right === null
      ? `${percent(score.accuracy)} of windows right`
      : `follows ${percent(right)}, moves wrongly ${(100 * wrong).toFixed(1)}%`;
  return `${plural(movements, "movement")}: ${steering}, on held-out ${score.held_out}`;
}

// Models that differ only in their settings, such as the lock's, have the same hash.
function isOnBoard({ name, hash }) {
  if (name === state.models.chosen) return state.held === "current";
  return state.held === "other model" && Boolean(hash) && hash === state.board.model;
}

function entry(model) {
  const { name, made, wearers, hash, calibrated } = model;
  const when = new Date(1000 * made).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const whom = wearers.length > 0 ? ` on ${wearers.join(", ")}` : "";
  return h(
    "li",
    { key: name, "aria-label": name },
    h(
      "span",
      h("strong", name),
      hint(
        hash && `${calibrated ? "Calibrated" : "Trained"}${whom}, ${when}. `,
        `${figures(model)}.`,
      ),
    ),
    isOnBoard(model) && badge("info", "On the board"),
    name === state.models.chosen
      ? badge("good", "In use")
      : action("Use", () => command("choose_model", { name }), { able: Boolean(hash) }),
  );
}

export function history() {
  const { history, chosen } = state.models;
  return (
    history.some(({ name }) => name !== chosen) &&
    card("Models and calibrations", h("ul.entries", history.map(entry)), outcome("choose"))
  );
}
