// The trained pattern of each movement, under today's or under that of its nearest rival.

import { h, live } from "../dom.js";
import { pattern } from "../draw/pattern.js";
import { now, state } from "../link.js";
import { capital, hint, inOrder } from "../parts.js";

const SMOOTHING = 0.2; // of the way to each frame's levels
const sum = (levels) => levels.reduce((a, b) => a + b, 0);

function trained() {
  const { patterns = {} } = state.models;
  const { classes, ignored } = state.model;
  const all = inOrder(classes).filter(({ label }) => Object.hasOwn(patterns, label));
  const moving = all.filter(
    ({ label }) => label !== state.control.rest && !ignored.includes(label),
  );
  return {
    patterns,
    all,
    moving,
    most: Math.max(1, ...all.flatMap(({ label }) => patterns[label])),
  };
}

const tile = (title, drawing, words, lit) =>
  h("li", { class: lit && "lit" }, drawing, h("strong", capital(title)), words && hint(words));

const legend = (words) =>
  h(".row.legend.hint", h("span.trained", "Trained"), h("span.over", words));

// The last contraction stays, so that the wearer can relax and look.
let today = null;
function follow(patterns, moving) {
  const levels = now.live?.levels;
  const weakest = Math.min(...moving.map(({ label }) => sum(patterns[label])));
  const resting = sum(patterns[state.control.rest] ?? []);
  if (levels?.length !== patterns[moving[0].label].length) today = null;
  else if (sum(levels) > (resting + weakest) / 2)
    today = levels.map((x, at) => SMOOTHING * x + (1 - SMOOTHING) * (today?.[at] ?? x));
}

export function todaysPatterns() {
  const { patterns, moving, most } = trained();
  const tiles = () => {
    follow(patterns, moving);
    return moving.map(({ label, title }) =>
      tile(
        title,
        pattern({ trained: patterns[label], over: today }, most, `The pattern of ${title}`),
        null,
        label === now.live?.decision,
      ),
    );
  };
  return (
    moving.length > 0 &&
    h(
      "section.card",
      h(".heading", h("h2", "Today against training"), legend("Your latest movement")),
      live("ul.patterns", tiles),
      hint(
        "Hold a movement, and look at its picture. Each spoke is an electrode. A larger or smaller shape is only effort. A lopsided one means that the electrodes have moved: put them back, or recalibrate.",
      ),
    )
  );
}

export function rivalPatterns() {
  const { patterns, all, moving, most } = trained();
  const { labels = [], confusion = [] } = state.model.score ?? {};
  const rivalOf = (label) => {
    const counts = confusion[labels.indexOf(label)] ?? [];
    const share = (other) => counts[labels.indexOf(other.label)] / sum(counts) || 0;
    const others = all.filter((other) => other.label !== label && share(other) >= 0.01);
    return others.sort((a, b) => share(b) - share(a))[0];
  };
  const rivalled = ({ label, title }) => {
    const rival = rivalOf(label);
    const shapes = { trained: patterns[label], over: rival && patterns[rival.label] };
    return tile(
      title,
      pattern(shapes, most, `The pattern of ${title}`),
      rival && `or ${rival.title}?`,
    );
  };
  return (
    moving.length > 0 &&
    h(
      "section.card",
      h(".heading", h("h2", "Each movement's pattern"), legend("What it is most taken for")),
      h("ul.patterns", moving.map(rivalled)),
      hint(
        "Each spoke is an electrode. Movements with the same shape get confused: move an electrode, or make one of them differently.",
      ),
    )
  );
}
