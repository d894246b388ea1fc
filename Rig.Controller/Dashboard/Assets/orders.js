// Sends orders to Rig in the order in which they were given, and shows any that is refused.
import { announce, element } from "./dom.js";
import { onMessage, token } from "./feed.js";

const LATE_MS = 2000;
const GIVE_UP_MS = 10_000;
const REFUSAL_SHOWN_MS = 12_000;
const HALTS = ["stop", "pause"];
const MOVES = ["next", "run", "wobble", "level", "resume", "end"];

/** Ends when every order so far has been answered, or is late. @type {Promise<unknown>} */
let turn = Promise.resolve();
let unanswered = 0;
let halts = 0;
let atHand = 0;
let refusalTimer = 0;

const connected = new Promise((resolve) => onMessage((message) => {
  // A message may be older than the answer to an order, and fibres' numbers only rise.
  atHand = Math.max(atHand, message.day?.fibre_at_hand ?? 0);
  resolve(null);
}));

/** The number of the fibre on the electrode, once the orders so far have been taken; 0 before the first. */
export const fibreAtHand = () => Promise.all([turn, connected]).then(() => atHand);

/**
 * @param {string} verb
 * @param {string | Promise<string>} [text] The rest of the line.
 * @returns {Promise<"taken" | "refused" | "lost">}
 */
export function send(verb, text = "") {
  if (HALTS.includes(verb)) {
    // A stop or a pause goes at once, and later orders wait for it. If it may have overtaken one, it is sent again.
    halts++;
    const [mayOvertake, halted] = [unanswered > 0, post(verb, "")];
    void inTurn(() => (mayOvertake ? halted.then(() => post(verb, "")) : halted));
    return halted;
  }

  const haltsBefore = halts;
  return inTurn(async () => {
    const body = await text;
    return halts > haltsBefore && MOVES.includes(verb) ? "refused" : post(verb, body);
  });
}

/** @param {() => ReturnType<typeof post>} work */
function inTurn(work) {
  const before = turn;
  unanswered++;
  const done = before.then(work).finally(() => unanswered--);
  turn = before.then(() => Promise.race([done, new Promise((resolve) => setTimeout(resolve, LATE_MS))]));
  return done;
}

/** @param {string} verb @param {string} body @returns {ReturnType<typeof send>} */
async function post(verb, body) {
  const failure = `${verb === "for" ? "THE ORDER" : verb.toUpperCase()} DID NOT GET THROUGH. Use the terminal.`;
  const late = setTimeout(() => showRefusal(failure, "bad"), LATE_MS);
  const signal = HALTS.includes(verb) ? null : AbortSignal.timeout(GIVE_UP_MS);

  // An order outlives a reload, if it is short enough for the browser to allow that.
  const request = { method: "POST", body, signal, keepalive: body.length < 5000 };
  const response = await fetch(`${verb}?token=${token}`, request).catch(() => null);
  clearTimeout(late);
  atHand = Math.max(atHand, Number(response?.headers.get("Rig-Fibre") ?? 0));
  if (response?.status === 400) {
    showRefusal(`Not done: ${await response.text().catch(() => "")}`, "doubt");
    return "refused";
  }

  showRefusal(response?.ok ? null : failure, "bad");
  return response?.ok ? "taken" : "lost";
}

/** A slip in typing is amber, and goes by itself. @param {string | null} text @param {"doubt" | "bad"} level */
export function showRefusal(text, level) {
  clearTimeout(refusalTimer);
  refusalTimer = level === "doubt" ? setTimeout(() => announce("refused", null), REFUSAL_SHOWN_MS) : 0;
  element("refused").dataset.level = level;
  announce("refused", text);
}
