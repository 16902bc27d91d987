// Each movement's pattern: a spoke for each channel, as long as its muscle works hard.

import { h } from "../dom.js";

const REACH = 40;

// `shapes` maps a style to each channel's level, and `most` is the level at a spoke's end.
export function pattern(shapes, most, label) {
  const count = Object.values(shapes).find(Boolean).length;
  const point = (radius, at) => {
    const angle = (2 * Math.PI * at) / count;
    return [radius * Math.sin(angle), -radius * Math.cos(angle)].map((x) => x.toFixed(1));
  };
  // By the square root, a quiet channel still shows beside a loud one.
  const corners = (levels) =>
    levels.map((level, at) => point(REACH * Math.min(1.1, Math.sqrt(level / most)), at));
  const spoke = (_, at) => {
    const [x, y] = point(REACH + 9, at);
    return h(
      `g.ch${at + 1}`,
      h("path.spoke", { d: `M0 0L${point(REACH, at)}` }),
      h("text", { x, y: Number(y) + 4 }, at + 1),
    );
  };
  return h(
    "svg.pattern",
    { viewBox: "-56 -56 112 112", role: "img", "aria-label": label },
    h("circle.spoke", { r: REACH }),
    Array.from({ length: count }, spoke),
    Object.entries(shapes).map(
      ([style, levels]) => levels && h(`path.${style}`, { d: `M${corners(levels).join("L")}Z` }),
    ),
  );
}
