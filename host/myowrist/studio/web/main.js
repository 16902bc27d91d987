// The frame around the seven steps.

import { cue } from "./cue.js";
import { h, patch, runLive } from "./dom.js";
import { now, open, state } from "./link.js";
import { command, mine, passing, redraw, remember } from "./page.js";
import { icon, notice, said } from "./parts.js";
import * as check from "./steps/check.js";
import * as connect from "./steps/connect.js";
import * as record from "./steps/record.js";
import * as signal from "./steps/signal.js";
import * as train from "./steps/train.js";
import { trialDialog } from "./steps/trial.js";
import * as tryOut from "./steps/try.js";
import * as wear from "./steps/wear.js";

const STEPS = { connect, signal, record, train, try: tryOut, wear, check };
const root = document.getElementById("app");
const current = () =>
  Object.hasOwn(STEPS, location.hash.slice(1)) ? location.hash.slice(1) : "connect";

function stepLink([key, step], at) {
  const done = step.done();
  return h(
    "a",
    { href: `#${key}`, class: done && "done", "aria-current": key === current() && "step" },
    h("span.place", done ? [icon("good"), h("span.unseen", "Done:")] : at + 1),
    step.name,
  );
}

function boardChip() {
  const { about, board } = state;
  const demo =
    about.demo && (about.demo.synthetic ? "Demo: synthetic signals" : `Demo: ${about.demo.name}`);
  const lent = ["flash", "prove", "check"].includes(state.job?.name); // the job has the port
  const connected = now.online && (board?.connected || lent);
  return h(
    "span.chip",
    { class: connected && "on" },
    h("i"),
    demo || (connected ? (board.name ?? "Board in use") : "No board"),
  );
}

function switchTheme() {
  const dark = mine.theme
    ? mine.theme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  remember({ theme: dark ? "light" : "dark" });
}

function banners() {
  const lost = state.board?.lost;
  if (!lost) passing.dismissed = null;
  const dismiss = (change) =>
    h("button.quiet", { onclick: () => (Object.assign(passing, change), redraw()) }, "Dismiss");
  return h(
    ".banners",
    !now.online &&
      notice(
        "bad",
        "The studio has ended, and every trial is saved. Run ",
        h("code", "myowrist studio"),
        " again, and open its new link.",
      ),
    now.online &&
      lost &&
      lost !== passing.dismissed &&
      notice(
        "bad",
        h("strong", "The board is gone. "),
        "Plug it in again. No trial is lost.",
        dismiss({ dismissed: lost }),
      ),
    passing.error && !passing.error.beside && said("bad", passing.error, dismiss({ error: null })),
  );
}

function page() {
  const step = STEPS[current()];
  document.title = `${step.name} · myowrist studio`;
  document.documentElement.style.colorScheme = mine.theme;
  now.step = current();
  return [
    h(
      "header.top",
      h(
        "span.brand",
        h("img", { src: new URL("icon.svg", import.meta.url).href, alt: "" }),
        h("b", "myowrist"),
        h("span", "studio"),
      ),
      h("nav", { "aria-label": "Steps" }, Object.entries(STEPS).map(stepLink)),
      h(
        ".tools",
        boardChip(),
        h(
          "button.quiet",
          { onclick: switchTheme, "aria-label": "Switch between light and dark" },
          icon("theme"),
        ),
      ),
    ),
    banners(),
    h(
      "main",
      { key: current(), class: current() },
      h("h1", { tabindex: -1 }, step.title),
      h("p.lead", step.lead),
      step.show(),
    ),
    trialDialog(),
    cue(),
  ];
}

function draw(changed) {
  if (!state.about || !state.control) return;
  if (changed) {
    if (!state.cue) root.querySelector(".cue")?.close(); // which gives the focus back
    patch(root, page());
    for (const dialog of root.querySelectorAll("dialog:not([open])")) {
      dialog.showModal();
      if (dialog.matches(".cue")) dialog.focus(); // not on Stop, which a key still held would press
    }
  }
  runLive();
  root.dataset.sample = now.live?.sample ?? ""; // the board's row that is on the screen
}

// A dialog answers Escape itself.
addEventListener("keydown", ({ key }) => {
  if (
    key === "Escape" &&
    ["test", "check"].includes(state.job?.name) &&
    !root.querySelector("dialog")
  )
    command("stop");
});
addEventListener("redraw", () => draw(true));
addEventListener("hashchange", () => {
  passing.error = null;
  draw(true);
  scrollTo(0, 0);
  root.querySelector("h1")?.focus({ preventScroll: true });
});
open(draw);
