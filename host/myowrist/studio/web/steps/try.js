import { h, live } from "../dom.js";
import { demoKeys } from "../keys.js";
import { now, state } from "../link.js";
import { command, mine } from "../page.js";
import {
  action,
  badge,
  capital,
  card,
  field,
  hint,
  icon,
  inOrder,
  input,
  meter,
  needs,
  notice,
  number,
  onward,
  outcome,
  percent,
  select,
  sentence,
  stopButton,
} from "../parts.js";
import { unsaved } from "./outputs.js";
import { panel, prompt } from "./panel.js";
import { todaysPatterns } from "./patterns.js";
import { servos, stage } from "./stage.js";
import { flashButton } from "./wear.js";

export const name = "Try";
export const title = "Try the wrist";
export const lead = "The drawing follows what the board sends to its outputs.";
export const done = () => Boolean(state.tested?.results.includes(true));

const STOPS = {
  "lost samples":
    "The board could not keep up. Train for this board, so that the model is smaller.",
  "no model": "Flash a model.",
  "ADC too slow":
    "The board cannot sample this fast. Record at a lower rate, or with fewer channels.",
};
// The firmware's own reasons for keeping still.
const STILL = {
  resting: () => "The arm is at rest",
  ignored: () => "This is something to ignore",
  unsure: (title) =>
    title ? `It may be ${title}, but the model is not sure` : "The model is not sure",
  unlike: (title) =>
    title ? `Nearest to ${title}, but unlike your trials of it` : "This is unlike your trials",
  weak: () => "Too weak to count as a movement",
  "no action": () => "It moves nothing. Give it an action under Wear",
  locked: () => "It is locked",
  calibrating: () => "The board is calibrating",
  arrived: () => "It can go no further",
};

function doing() {
  if (!now.live) return notice("warn", "The board is sending nothing.");
  const { stop, stop_channel: channel, decision, raw, reason, effort, angle } = now.live;
  if (stop && reason !== "calibrating") {
    const advice = state.about.advice[stop];
    const why =
      advice && channel
        ? `Electrode ${channel} ${advice}.`
        : (STOPS[stop] ?? "Restart the board, or flash it again.");
    return notice("bad", h("strong", `Stopped: ${stop}. `), why);
  }
  const said = (word, why) => h(".doing", h("strong", capital(word)), h("span.hint", why));
  const why = STILL[reason]?.(raw !== state.control.rest && titled(raw));
  if (angle !== null) return said(`${angle.toFixed(0)}°`, why ?? "The wrist follows this angle");
  if (decision) return said(titled(decision), why ?? `Effort ${percent(effort)}`);
  return said("Still", why);
}

const titled = (label) => state.model.classes.find((x) => x.label === label)?.title;

function bars() {
  const { raw, confidence, shares, decision } = now.live ?? {};
  return inOrder(state.model.classes).map(({ label, title, at }) => {
    const share = shares?.[at] ?? (label === raw ? confidence : 0);
    return h(
      "li",
      { class: label === decision && "decided" },
      h("span", capital(title), label === decision && icon("good")),
      meter(share),
      h("span", percent(share)),
    );
  });
}

const invitation = () =>
  state.about.demo &&
  state.about.movements.length > 0 &&
  h(".challenge", h("strong", "Hold an arrow key"), h("span", "or a button below"));

function challenge() {
  const { target, inside, held, left, results, targets } = state.test ?? {};
  const [asked, how] = prompt() || [];
  if (asked) return h(".challenge", h("strong", { role: "status" }, asked), h("span", how));
  if (state.job?.name !== "test" || !state.test) return invitation();
  const words = !target ? "Get ready" : inside ? "Hold it there" : "Reach the outline";
  return h(
    ".challenge",
    h("span", `Target ${Math.min(targets, results.length + 1)} of ${targets}`),
    h("strong", { role: "status" }, words),
    inside ? meter(held) : h("span", target && `${left} s left`),
  );
}

function results({ seconds, efficiency, overshoots, results }) {
  const reached = results.filter(Boolean).length;
  const figure = (value, words) => h("div", h("dt", words), h("dd", value));
  return [
    h(
      "dl.figures",
      figure(percent(reached / results.length), "Completion rate"),
      figure(reached ? `${seconds.toFixed(1)} s` : "–", "Completion time"),
      figure(reached ? percent(efficiency) : "–", "Path efficiency"),
      figure(overshoots.toFixed(1), "Overshoots a target"),
    ),
    h(
      "ol.attempts",
      results.map((hit) =>
        h(
          "li",
          { class: hit ? "good" : "bad" },
          icon(hit ? "good" : "bad"),
          h("span.unseen", hit ? "reached" : "missed"),
        ),
      ),
    ),
  ];
}

function test() {
  const running = state.job?.name === "test";
  const start = async () => {
    const values = { targets: number(mine.targets), tolerance: Number(mine.tolerance) };
    if (await command("target_test", values))
      document.querySelector(".stage")?.scrollIntoView({ block: "nearest" });
  };
  const shown = running ? state.test : state.tested;
  const sizes = [
    ["0.1", "Large"],
    ["0.05", "Standard"],
    ["0.025", "Small"],
  ];
  if (!servos().length)
    return card(
      "Target test",
      hint("It needs a servo: no other output tells where the wrist is."),
      onward("wear", "Wear it"),
    );
  return card(
    "Target test",
    h(
      ".outcome", // one element whatever it holds, so that the button below keeps the focus
      shown?.results.length
        ? results(shown)
        : hint("Move the wrist into each outline, and hold it there for 2 seconds."),
    ),
    !running &&
      h(
        ".fields",
        field("Targets", input("targets", { type: "number", min: 1, max: 100 })),
        field("Their size", select("tolerance", sizes)),
      ),
    h(
      ".row.ends",
      running ? stopButton() : action("Start the test", start, { symbol: "play" }),
      !running && onward("wear", "Wear it"),
    ),
    !running && outcome("test"),
  );
}

const replay = () =>
  state.trials.replay &&
  !state.about.demo &&
  hint(
    "With no board, a simulated wearer can play your recordings. End the studio, and run ",
    h("code", state.trials.replay),
  );

export function show() {
  const { job, model, board, control, held } = state;
  if (["train", "connect", "choose", "flash", "control", "prove", "check"].includes(job?.name))
    return h("section.card.empty", outcome(job.name));
  if (!model)
    return h(".stack", outcome("train"), needs("There is no model to try yet.", "train", "Train"));
  if (!board?.connected) return needs("No board is connected.", "connect", "Connect", replay());
  if (control.problem) return needs(sentence(control.problem), "wear", "Wear");
  if (held.startsWith("other")) {
    return h(
      "section.card.empty",
      h(
        "p",
        held === "other model"
          ? "The board does not run this model yet. Once it does, its servo goes home, and then follows your arm."
          : "The board holds other settings than those under Wear, so a drawing of its wrist would be wrong.",
      ),
      unsaved() ? onward("wear", "Flash it under Wear") : flashButton(),
      outcome("flash"),
      hint("For an Arduino, export the sketch under Wear, and upload it."),
    );
  }
  return h(
    ".columns.areas",
    h(
      "section.card.stage",
      live(".told", challenge),
      live(".stopped", () => now.live?.stop && badge("bad", "Stopped")),
      stage(),
      demoKeys(),
    ),
    h(
      ".stack",
      held === "untold" &&
        notice(
          "warn",
          "This firmware does not tell its settings, so the drawing may be wrong. Flash the board again.",
        ),
      unsaved() &&
        notice("info", "Your changes under Wear are not saved, so the wrist does not follow them."),
      card(
        null,
        live(".decision", doing),
        model.classes.length > 0 && [
          live("ul.bars", bars, { "aria-label": "How likely each movement is" }),
          h(
            "details",
            h("summary", "Does it keep still too often?"),
            hint(
              "If the electrodes have moved, calibrate: by the board's button, or under Wear. Otherwise record more trials, both gentle and firm, or train again with less caution.",
            ),
          ),
        ],
      ),
      panel(),
      test(),
    ),
    todaysPatterns(),
  );
}
