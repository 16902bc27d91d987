import { h } from "../dom.js";
import { state } from "../link.js";
import { command, go, mine } from "../page.js";
import {
  action,
  badge,
  boardChoice,
  card,
  field,
  hint,
  input,
  mains,
  mainsField,
  notice,
  number,
  onward,
  outcome,
  plural,
} from "../parts.js";
import { kept } from "./trial.js";

export const name = "Connect";
export const title = "Connect a board";
export const lead =
  "Sensors on your forearm pick up the muscles' signals. A small board reads them, and later moves the wrist by itself.";
export const done = () => Boolean(state.board?.connected);

// A laptop, a cable and a board with four sensor leads.
function wiring(connected) {
  const sensor = (n) =>
    h(
      `g.ch${n + 1}`,
      h("path.wire", {
        d: `M372 ${72 + 16 * n}C410 ${72 + 16 * n} 410 ${36 + 40 * n} 446 ${36 + 40 * n}`,
      }),
      h("circle.pad", { cx: 460, cy: 36 + 40 * n, r: 14 }),
      h("text", { x: 460, y: 41 + 40 * n }, n + 1),
    );
  return h(
    "svg.wiring",
    { viewBox: "0 0 490 190", "aria-hidden": "true" },
    h("rect.body", { x: 24, y: 38, width: 140, height: 96, rx: 9 }),
    h("path.body", { d: "M8 140h172v3a9 9 0 01-9 9H17a9 9 0 01-9-9z" }),
    h("path.wave", {
      d: connected ? "M38 86h26l5-9 6 22 7-42 8 54 7-46 7 34 6-19 5 6h35" : "M38 86h112",
    }),
    h("path.cable", {
      d: connected ? "M180 145C240 145 220 96 272 96" : "M180 145C215 145 205 96 236 96",
    }),
    h("rect.plug", { x: connected ? 264 : 230, y: 87, width: 24, height: 18, rx: 4 }),
    [0, 1, 2, 3].map(sensor),
    h("rect.pcb", { x: 284, y: 56, width: 90, height: 80, rx: 10 }),
    h("rect.processor", { x: 313, y: 80, width: 32, height: 32, rx: 4 }),
    h("path.pins", { d: "M298 65h63M298 127h63" }),
  );
}

function found({ name, port, runtime, version, channels, rate, bits, model }) {
  const facts = [
    ["Board", state.about.demo ? name : `${name} on ${port}`],
    ["Firmware", `${runtime}, version ${version}`],
    ["Sampling", `${channels} channels at ${rate} Hz, ${bits} bits`],
    ["Model", model ?? "none yet, so it only records"],
  ];
  return [
    h(
      "dl.facts",
      facts.map(([term, value]) => [h("dt", term), h("dd", value)]),
    ),
    h(".row", onward("signal", "Check the signal", !state.about.demo)),
  ];
}

function install(port, primary) {
  const values = {
    port,
    board: mine.board || null,
    mains: mains(),
    channels: number(mine.channels),
    rate: number(mine.sampling),
  };
  return action("Install the recorder", () => command("flash_recorder", values), { primary });
}

const recorderSettings = () =>
  h(
    ".fields.four",
    field("Board", boardChoice("board", "Ask it", state.about.boards.micropython)),
    field("Channels", input("channels", { type: "number", min: 1, max: 8 })),
    field(
      "Samples a second",
      input("sampling", { name: "rate", type: "number", min: 50, step: 50 }),
    ),
    mainsField(),
  );

function choice({ port, name }) {
  return h(
    ".port",
    h("p", h("strong", port), name && ` ${name}`),
    h(
      ".row",
      action("Connect", () => command("connect", { port })),
      !state.about.demo && install(port, true),
    ),
  );
}

function searching() {
  const ports = state.ports ?? [];
  if (!ports.length)
    return notice("info", "Plug a board in over USB. It will show here by itself.");
  return [
    ports.map(choice),
    !state.about.demo && [
      hint(
        "A new board needs the recorder: the firmware that sends its signals here. Installing it keeps a copy of the board's own main.py.",
      ),
      recorderSettings(),
    ],
  ];
}

const reinstall = ({ port }) =>
  h(
    "details",
    h("summary", "Record with other settings"),
    h(
      ".stack",
      hint("This takes any model off the board."),
      recorderSettings(),
      h(".row", install(port, false)),
    ),
  );

function demo({ synthetic, name }) {
  const skip = async () => (await command("skip_ahead")) && go("try");
  return card(
    "This is the demo",
    h(
      "p",
      synthetic
        ? "A simulated wearer follows the cues and your arrow keys. Its signals are synthetic: they show the steps, and say nothing about accuracy."
        : `A simulated wearer follows the cues and your arrow keys with the recordings that you gave it (${name}).`,
    ),
    h("p", "The firmware is the real one, running on this computer."),
    h(
      ".row",
      state.model
        ? onward("try", "Go to the moving wrist", false)
        : action("Skip to the moving wrist", skip, { primary: true, able: done(), symbol: "play" }),
    ),
    !state.model &&
      hint(
        "This records and trains for you. Or take the steps in turn, as you would with a board.",
      ),
  );
}

const recordings = () =>
  kept().length > 0 &&
  card(
    `This folder has ${plural(kept().length, "recording")}`,
    h("p", "You need no board to look at them, or to train a model."),
    h(".row", onward("record", "Look at them"), onward("train", "Train", false)),
  );

function help() {
  const item = (problem, ...remedy) => [h("dt", problem), h("dd", remedy)];
  return card(
    "If it does not connect",
    h(
      "dl.help",
      item("No port shows", "Try another cable: some only charge."),
      item(
        "The port cannot be opened",
        "Close Thonny or the serial monitor. On Linux, join the ",
        h("code", "dialout"),
        " group.",
      ),
      item(
        "No MicroPython answers",
        "Install MicroPython 1.28 or later from micropython.org, and then the recorder.",
      ),
      item(
        "It is an Arduino",
        "Run ",
        h("code", "myowrist export --target arduino -o recorder"),
        " and upload that sketch.",
      ),
      item("You have no board", "Run ", h("code", "myowrist studio --demo"), "."),
    ),
  );
}

export function show() {
  const { board, about } = state;
  const offer = !done() && recordings();
  return h(
    ".columns",
    { class: (about.demo || offer) && "flipped" },
    h(
      "section.card",
      h(
        ".heading",
        h("h2", "Your board"),
        done() ? badge("good", "Connected") : badge("info", "Not connected"),
      ),
      wiring(done()),
      outcome("connect"),
      done() ? found(board) : state.job?.name !== "connect" && searching(),
      done() && !about.demo && board.runtime === "MicroPython" && reinstall(board),
    ),
    h(
      ".stack",
      about.demo ? demo(about.demo) : !done() && [offer, help()],
      notice(
        "warn",
        h("strong", "Keep the mains away from the wearer. "),
        "While electrodes are on skin, run the laptop on its battery or use a USB isolator. This is no medical device.",
      ),
      hint("Recordings and models are kept in ", h("code", about.folder), "."),
    ),
  );
}
