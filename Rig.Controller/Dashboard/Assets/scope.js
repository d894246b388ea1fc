// Draws the software discriminator's waveforms and its window, and sends the window when a level has been dragged.
import { element, write } from "./dom.js";
import { send } from "./orders.js";

/** A pointer that moves less than this was clicked, and changes nothing. */
const DRAG_PX = 4;

/** How long a level stays where it was dropped while Rig's answer is on its way. */
const ANSWER_MS = 1500;

/** With no unit found, the levels wait at these multiples of the noise. */
const IDLE_SDS = [-5, -15];

const LEVELS = ["near", "far"];

/** @type {import("./message.js").Scope | null} */
let scope = null;

/** The voltage at the top edge. */
let range = 1;

/** @type {{index: number, fromY: number} | null} */
let drag = null;

/** The levels as the user has placed them. @type {{levels: number[], untilMs: number} | null} */
let placed = null;

/** @param {import("./message.js").Scope | undefined} latest */
export function showScope(latest) {
  scope = latest ?? null;
  element("scope").hidden = scope === null;
  if (scope !== null) {
    placed = placed && placed.untilMs > performance.now() ? placed : null;
    range = drag ? range : rangeFor(scope);
    draw(scope);
  }
}

/** @param {import("./message.js").Scope} view */
const levelsOf = (view) => placed?.levels ?? view.window ?? IDLE_SDS.map((sds) => sds * view.noise_sd);

/** The range changes seldom, so that the picture holds still. @param {import("./message.js").Scope} view */
function rangeFor(view) {
  const peaks = [...view.taken, ...view.left].map((shape) => Math.abs(shape[view.peak_point])).sort((a, b) => a - b);
  const needed = Math.max(1, peaks[Math.floor(0.9 * peaks.length)] ?? 0, ...levelsOf(view).map(Math.abs));
  return needed > 0.95 * range || needed < 0.55 * range ? 1.25 * needed : range;
}

/** @param {import("./message.js").Scope} view */
function draw(view) {
  const path = (/** @type {number[][]} */ shapes) => shapes
    .map((shape) => `M${shape.map((value, point) => `${point / (shape.length - 1)} ${-value / range}`).join("L")}`);
  element("taken").setAttribute("d", path(view.taken).join(""));
  element("left").setAttribute("d", path(view.left).join(""));
  for (const [index, level] of levelsOf(view).entries()) {
    element(LEVELS[index]).style.top = `${50 - 50 * level / range}%`;
    write(`${LEVELS[index]}-value`, `${Math.round(level)}`.replace("-", "−"));
  }

  const mode = view.by_hand ? "hand" : view.window ? "auto" : "none";
  element("scope").dataset.mode = placed ? "hand" : mode;
  element("auto").setAttribute("aria-pressed", String(!view.by_hand));
  write("scope-title", { hand: "Your window", auto: "The largest unit", none: "No unit yet" }[mode]);
  write("scope-noise", `noise ${Math.round(view.noise_sd)}`);
}

/** @param {number[]} levels */
function give(levels) {
  placed = { levels, untilMs: performance.now() + ANSWER_MS };
  void send("window", levels.map(Math.round).join(" "));
}

/** A level stays on its own side of zero, and of the other level. @param {PointerEvent} event */
function follow(event) {
  if (!drag || !scope || (placed?.untilMs !== Infinity && Math.abs(event.clientY - drag.fromY) < DRAG_PX)) {
    return;
  }

  const { top, height } = element("screen").getBoundingClientRect();
  const levels = [...levelsOf(scope)];
  const [sign, gap] = [Math.sign(levels[0]) || -1, Math.max(1, range / 50)];
  const [least, most] = drag.index === 0 ? [gap, sign * levels[1] - gap] : [sign * levels[0] + gap, range];
  levels[drag.index] = sign * Math.max(least, Math.min(most, sign * range * (1 - 2 * (event.clientY - top) / height)));
  placed = { levels, untilMs: Infinity };
  draw(scope);
}

for (const [index, id] of LEVELS.entries()) {
  element(id).addEventListener("pointerdown", (event) => {
    drag = { index, fromY: event.clientY };
    element(id).setPointerCapture(event.pointerId);
  });
  element(id).addEventListener("pointermove", follow);
  element(id).addEventListener("pointerup", () => placed?.untilMs === Infinity && give(placed.levels));
  element(id).addEventListener("lostpointercapture", () => {
    placed = placed?.untilMs === Infinity ? null : placed;
    drag = null;
  });
}

// The second half of a double click would flip the window back.
element("flip").addEventListener("click", ({ detail }) => scope && detail < 2 && give(levelsOf(scope).map((v) => -v)));
element("auto").addEventListener("click", () => {
  placed = null;
  void send("window", "auto");
});
