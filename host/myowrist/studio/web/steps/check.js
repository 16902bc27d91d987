import { h } from "../dom.js";
import { picture } from "../draw/movements.js";
import { state } from "../link.js";
import { command } from "../page.js";
import { action, capital, card, hint, icon, needs, outcome, sentence } from "../parts.js";

export const name = "Check";
export const title = "Check the board";
export const lead =
  "Try what no simulator can: the board's clock, its sensors' leads, its motors, its button and its light.";
export const done = () => state.outcomes.check?.kind === "good";

const KINDS = { passed: "good", failed: "bad", skipped: "info" };
const YES = { rest: "I am relaxed", movement: "I am holding it", sweep: "Yes, move them" };
const DOING = {
  rest: "Keep the arm relaxed",
  movement: "Keep holding it",
  sweep: "Watch the outputs",
  button: "Press the button",
};

const line = ({ name, verdict, text, remedy }) =>
  h(
    `li.${KINDS[verdict]}`,
    icon(KINDS[verdict]),
    h("strong", capital(name), h("span.unseen", ` ${verdict}`)),
    h("div", sentence(text), remedy && hint(sentence(remedy))),
  );

function dialogue({ question, doing }) {
  const { topic, text, pose } = question || doing || {};
  const reply = (words) => (event) => event.detail < 2 && command("answer", { words });
  return [
    typeof pose === "string" && picture(pose),
    h("p.question", { role: "status" }, question ? capital(text) : DOING[topic]),
    question &&
      h(
        ".row",
        { key: text },
        h("button.primary", { onclick: reply("yes") }, YES[topic] ?? "Yes"),
        h("button", { onclick: reply("no") }, YES[topic] ? "Skip" : "No"),
      ),
  ];
}

export function show() {
  const running = state.job?.name === "check";
  const lines = (running ? state.check : state.outcomes.check)?.lines ?? [];
  if (!running && !lines.length && !state.board?.connected)
    return needs("No board is connected.", "connect", "Connect");
  return h(
    ".columns.flipped",
    lines.length > 0
      ? card(null, h("ul.findings", lines.map(line)))
      : h("section.card.empty", h("p", "Each finding will show here, with its remedy.")),
    card(
      null,
      running && state.check
        ? h(".stack", dialogue(state.check))
        : h(
            ".stack",
            hint(
              "It takes about a minute, with the electrodes on. It asks before it moves anything.",
            ),
            action("Start the check", () => command("check"), {
              primary: true,
              able: Boolean(state.board?.connected),
              symbol: "play",
            }),
          ),
      outcome("check"),
    ),
  );
}
