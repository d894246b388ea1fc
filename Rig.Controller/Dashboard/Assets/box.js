// The one box in which the page asks for text, or whether to end the day. The box keeps the fibre that it was
// opened for, and survives a reload. So a note cannot go to another fibre, and its letters cannot become orders.
import { element, make, redraw, write } from "./dom.js";
import { latest, token } from "./feed.js";
import { fibreAtHand, send } from "./orders.js";

/**
 * @typedef {object} Question
 * @property {string} verb
 * @property {string} text What has been typed.
 * @property {number | null} [fibre] Its fibre's number, or 0 for the day. Null while that is being found out.
 * @property {number} [run] The run whose condition is corrected.
 */

const STORED = `box-${token}`;
const entry = /** @type {HTMLInputElement} */ (element("entry"));

/** The first is on show. Any others did not get through to Rig, and will be asked again. @type {Question[]} */
const questions = JSON.parse(sessionStorage.getItem(STORED) ?? "[]");

/** The last note that was closed unsent. @type {Question | null} */
let abandoned = null;

export const isOpen = () => questions.length > 0;

export const asksToEnd = () => questions[0]?.verb === "end";

/** Space pauses, unless it can be part of the text. */
export const takesSpace = () => isOpen() && entry.value !== "";

/** @param {Omit<Question, "text">} about */
export function ask(about) {
  if (!isOpen()) {
    const isResumed = about.verb === "note" && abandoned !== null;
    questions.push({ ...about, text: isResumed ? abandoned?.text ?? "" : "" });
    show();
    entry.select();
  }

  focus();
}

/** Brings the keys back to the box after a click elsewhere. */
export const focus = () => (entry.hidden ? element("give") : entry).focus({ preventScroll: true });

export function cancel() {
  const question = questions.shift();
  abandoned = question?.verb === "note" ? question : abandoned;
  show();
}

export function give() {
  const question = questions.shift();
  show();
  if (question && (question.text.trim() !== "" || question.verb === "end")) {
    abandoned = question.verb === "note" ? null : abandoned;
    void deliver(question);
  }
}

/** @param {Question} question */
async function deliver(question) {
  const { verb, text, run } = question;
  const line = (/** @type {number} */ fibre) => `${fibre || "day"} ${run ? `run ${run} ` : ""}${verb} ${text}`;
  const outcome = await (question.fibre === undefined ? send(verb, text) : send("for", fibreOf(question).then(line)));
  const isRecord = question.fibre !== undefined || verb === "condition";
  if (outcome === "lost" ? isRecord : outcome === "refused" && verb === "note") {
    questions.push(question);
    show();
  }
}

/** @param {Question} question */
async function fibreOf(question) {
  const fibre = question.fibre ?? await fibreAtHand();
  return question.fibre ??= fibre;
}

/** @param {Question} question */
function words({ verb, fibre, run }) {
  const known = latest?.day?.fibres.find((row) => row.fibre === fibre)?.unit;
  const name = fibre === null ? "…" : fibre === 0 ? "the day" : known ?? `fibre-${String(fibre).padStart(3, "0")}`;
  return {
    note: `Note for ${name}`,
    depth: `Depth of ${name}, in µm`,
    condition: run ? `Condition of run ${run} of ${name}` : "Condition of the runs to come",
    run: "Protocol",
    listen: "Seconds to listen",
    end: "End the day? Rig finishes what waits, returns to level and closes.",
  }[verb] ?? "";
}

function show() {
  const [question] = questions;
  element("prompt").hidden = !question;
  store();
  if (!question) {
    /** @type {HTMLElement | null} */ (document.activeElement)?.blur();
    return;
  }

  if (question.fibre === null) {
    void fibreOf(question).then(show);
  }

  const choices = question.verb === "run" ? latest?.day?.protocols ?? [] : [];
  write("question", words(question));
  write("give", question.verb === "end" ? "End the day (Enter)" : "OK (Enter)");
  redraw("choices", choices, () => choices.map((name) => make("button", name)));
  entry.hidden = question.verb === "end";
  if (entry.value !== question.text) {
    entry.value = question.text;
  }

  focus();
}

function store() {
  sessionStorage.setItem(STORED, JSON.stringify(questions));
}

entry.addEventListener("input", () => {
  questions[0].text = entry.value;
  store();
});
element("give").addEventListener("click", give);
element("cancel").addEventListener("click", cancel);
element("choices").addEventListener("click", ({ target }) => {
  if (target instanceof HTMLButtonElement) {
    questions[0].text = target.textContent;
    show();
  }
});
show();
