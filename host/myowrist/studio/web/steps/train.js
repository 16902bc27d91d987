import { h } from "../dom.js";
import { state } from "../link.js";
import { command, draft, mine } from "../page.js";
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
  mainsField,
  needs,
  notice,
  number,
  onward,
  outcome,
  percent,
  plural,
  select,
  sentence,
  sitting,
  wants,
} from "../parts.js";
import { history } from "./history.js";
import { rivalPatterns } from "./patterns.js";
import { isAbout, kept, view, whose } from "./trial.js";

export const name = "Train";
export const title = "Train a model";
export const lead =
  "The model learns to tell your movements apart. It is scored on trials that it did not learn from.";
export const done = () => Boolean(state.model && !state.models.outdated && !state.models.stranger);

const titled = (label) =>
  capital(state.model.classes.find((x) => x.label === label)?.title ?? label);

// The connected board, where its means are known.
const ownBoard = () => state.about.boards.all.find((board) => board === state.board?.name);

// The form starts from what the model in use was trained with.
function form() {
  const { hash, board, caution, lock = [] } = state.model ?? { board: ownBoard() };
  return draft("train", {
    hash,
    fit: board ?? "",
    caution: caution ?? 0.5,
    lock: JSON.stringify(lock),
  });
}

// Three flicks of one movement, or whatever signal the model in use was given.
function lockField() {
  const movements = kept().filter(
    ({ label, movement }) => label && !["rest", "other"].includes(movement.pose),
  );
  const signals = [state.model?.lock ?? [], ...movements.map(({ label }) => [label, label, label])];
  const choices = new Map(
    [[], ...signals].map((x) => [JSON.stringify(x), capital(x.join(", ")) || "Only the button"]),
  );
  return choices.size > 1 && field("Lock by", select("lock", [...choices], form()));
}

function settings() {
  const labels = new Set(
    kept()
      .map(({ label }) => label)
      .filter(Boolean),
  );
  const { fit, caution, lock } = form().values;
  const told = Number(sitting().changes.mains) || null; // or else the manifest tells
  const values = {
    board: fit || null,
    caution: Number(caution),
    rate: number(mine.rate),
    mains: told,
    lock: JSON.parse(lock),
  };
  const boards = [["", "Any board"], ...state.about.boards.all.map((board) => [board, board])];
  return card(
    "Settings",
    h(
      "p.total",
      h("strong", plural(kept().length, "trial")),
      labels.size > 0 && ` of ${plural(labels.size, "movement")}`,
    ),
    whose(),
    field("Must fit", select("fit", boards, form())),
    state.model?.classes.length !== 0 &&
      h(
        "div",
        field("Caution", input("caution", { type: "range", min: 0, max: 1, step: 0.05 }, form())),
        h(".row.ends.hint", h("span", "Moves readily"), h("span", "Keeps still if unsure")),
      ),
    lockField(),
    (wants("train", "mains") || told) && mainsField(),
    (wants("train", "rate") || mine.rate) &&
      field("The recordings' sample rate, Hz", input("rate", { type: "number", min: 1 })),
    action(state.model ? "Train again" : "Train", () => command("train", values), {
      primary: !done(),
      able: kept().length > 0,
      symbol: "play",
    }),
    outcome("train"),
    state.model && onward("try", "Try the wrist", done()),
  );
}

function verdict({ score }) {
  if (!score) {
    return notice(
      "info",
      "There is no score. Record at least two trials of each movement, so that one can be held out.",
    );
  }
  const { right_movement: right, wrong_movement: wrong, accuracy } = score;
  const figure = accuracy === null ? `${score.rmse.toFixed(1)}°` : percent(right ?? accuracy);
  const [headline, ...more] = score.verdict.split(/(?<=\.) /);
  const kind = { good: "good", fair: "warn", poor: "bad" }[score.grade] ?? "info";
  const ring = h("circle.arc", {
    r: 43,
    pathLength: 1,
    "stroke-dasharray": `${right ?? accuracy ?? 0} 1`,
  });
  const meaning =
    accuracy === null
      ? "The usual error"
      : right === null
        ? "How often it names the right movement"
        : "How much of a held movement the wrist follows";
  const basis = `${meaning}, on held-out ${score.held_out}.${score.held_out.startsWith("halves") ? " Halves of one trial are alike, so this is too kind." : ""}`;
  return h(
    `.verdict-row.${kind}`,
    h(
      "svg.score",
      { viewBox: "-50 -50 100 100", role: "img", "aria-label": figure },
      h("circle", { r: 43 }),
      ring,
      h("text", { y: 7 }, figure),
    ),
    h(
      "div",
      h(
        "p.verdict-words",
        icon(kind),
        headline || `It follows the angle with a correlation of ${score.pearson.toFixed(2)}.`,
      ),
      h("p.verdict-more", more.join(" ")),
      hint(
        basis,
        state.about.demo?.synthetic &&
          " The signals are synthetic, so this says nothing about a real arm.",
      ),
      right !== null &&
        hint(
          `It moves wrongly ${(100 * wrong).toFixed(1)}% of the time, and names ${percent(accuracy)} of single windows rightly.`,
        ),
    ),
  );
}

function matrix({ labels, confusion }) {
  const order = inOrder(
    labels.map((label) => state.model.classes.find((x) => x.label === label) ?? {}),
  ).map(({ at }) => at);
  const row = (truth) => {
    const counts = confusion[truth];
    const total = counts.reduce((sum, count) => sum + count, 0) || 1;
    const cell = (guess) => {
      const share = counts[guess] / total;
      const kinds = [
        guess === truth ? "right" : "wrong",
        share > 0.5 && "strong",
        share < 0.005 && "none",
      ];
      // The shading jumps at a half, because no text is legible on the shades between.
      return h(
        "td",
        {
          class: kinds.filter(Boolean).join(" "),
          vars: { share: share > 0.5 ? 0.7 + 0.3 * share : 0.55 * Math.sqrt(share) },
        },
        Math.round(100 * share),
      );
    };
    return h("tr", h("th", { scope: "row" }, titled(labels[truth])), order.map(cell));
  };
  return card(
    "What it takes each movement for",
    hint(
      "Each row is a movement that you made, in per cent. The framed cells are the right answers.",
    ),
    h(
      ".scrolls",
      { tabindex: 0 },
      h(
        "table.confusion",
        { class: labels.length > 6 && "many", vars: { classes: labels.length } },
        h(
          "thead",
          h(
            "tr",
            h("td"),
            order.map((at) => h("th", { scope: "col" }, h("span", titled(labels[at])))),
          ),
        ),
        h("tbody", order.map(row)),
      ),
    ),
  );
}

function doubtful(score) {
  const trials = [...score.faulty, ...score.doubtful];
  const item = (doubt) => {
    const { trial: name, label, taken_for: other, share, channel, cause } = doubt;
    const listed = state.trials.list.find((trial) => isAbout(doubt, trial));
    const look =
      listed &&
      h("button", { onclick: () => view(listed.name), "aria-label": `Look at ${name}` }, "Look");
    return h(
      "li",
      h(
        "span",
        h("strong", name),
        hint(
          cause
            ? `Electrode ${channel} was ${cause}`
            : `${titled(label)}, but taken for ${titled(other).toLowerCase()} ${percent(share)} of the time`,
        ),
      ),
      listed?.aside ? badge("info", "Set aside") : look,
    );
  };
  return card(
    "Doubtful trials",
    trials.length
      ? [
          h("ul.entries", trials.map(item)),
          hint("Record these again or set them aside, and then train again."),
        ]
      : h("p.row.good.plain", icon("good"), "None: every trial looks like its label."),
  );
}

function fits({ fits }) {
  const own = ownBoard();
  const [yes, no] = [true, false].map((wanted) =>
    Object.entries(fits).filter(([, excess]) => !excess === wanted),
  );
  return card(
    "Boards that it fits",
    own &&
      (fits[own]
        ? notice("bad", `It does not fit your ${own}: ${fits[own]}.`)
        : notice("good", `It fits your ${own}.`)),
    h(
      ".row.badges",
      yes.map(([board]) => badge("good", [board, h("span.unseen", " fits")])),
      no.map(([board]) => badge("bad", [board, h("span.unseen", " does not fit")])),
    ),
    no.length > 0 &&
      h(
        "details",
        h("summary", "Why not the others?"),
        no.map(([board, excess]) => hint(h("b", `${board}: `), `${excess}.`)),
      ),
    no.length > 0 &&
      hint("For a smaller model, choose your board under “Must fit”, and train again."),
  );
}

// Whom the figures are about, and whether that is whom the page shows.
function provenance({ calibrated }) {
  const { history, chosen, stranger, outdated } = state.models;
  const whom = history.find(({ name }) => name === chosen).wearers.join(", ");
  const made = `${calibrated ? "Calibrated" : "Trained"}${whom && ` on ${whom}`}`;
  if (stranger)
    return notice(
      "warn",
      `${made}, not on the trials that are chosen now. The figures are from then.`,
    );
  if (outdated) return notice("warn", `${made}. The trials have changed since, so train again.`);
  return h("h2", made);
}

const result = (model) =>
  h(
    ".stack",
    card(
      null,
      provenance(model),
      verdict(model),
      hint(
        h("code", state.models.chosen),
        ` ${model.kind.toUpperCase()} on ${model.features} features. It looks at ${model.window} ms of signal, every ${model.hop} ms.`,
      ),
      state.models.problem && notice("warn", sentence(state.models.problem)),
    ),
    model.score?.confusion.length > 0 && matrix(model.score),
    rivalPatterns(),
    model.score?.confusion.length > 0 && doubtful(model.score),
    history(),
  );

export function show() {
  const problem = state.models.problem && notice("bad", sentence(state.models.problem));
  const waiting = kept().length
    ? h(
        "section.card.empty",
        problem,
        h(
          "p",
          state.job?.name === "train"
            ? "Learning from your trials…"
            : "Press Train. The score, and any trial that looks wrong, will show here.",
        ),
      )
    : needs("There are no trials to learn from yet.", "record", "Record", problem);
  return h(
    ".columns.narrow",
    { class: (!state.model || state.job) && "flipped" },
    state.model ? result(state.model) : h(".stack", waiting, history()),
    h(".stack", settings(), state.model && fits(state.model)),
  );
}
