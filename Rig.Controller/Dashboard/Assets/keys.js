// Turns each key into a press of its button, whatever has the focus. Esc always stops.
import * as box from "./box.js";
import { element } from "./dom.js";
import { latest } from "./feed.js";
import { showRefusal } from "./orders.js";
import { step } from "./table.js";

/** An order waits this long, in case its key turns out to be the start of some text. */
const WAIT_MS = 300;

/** After a letter is taken for text, any key within this time is text too. */
const TEXT_MS = 600;

/** A second Space within this time is a bounce, and must not undo the pause. */
const DOUBLED_MS = 500;

/** These keys wait, since each may start a word, and its order opens no box that could be cancelled. */
const WAITING_KEYS = "NFWLICA";

/** A new fibre is often followed at once by one of these keys. Any other two letters in a row are a word. */
const AFTER_NEW_FIBRE = "DTXRH";

let spaceAtMs = -Infinity;
let textUntilMs = 0;

/** @type {{button: HTMLElement, timer: number} | null} */
let waiting = null;

/** @param {KeyboardEvent} event */
function press(event) {
  const { key } = event;
  if (key === "Escape") {
    settle(false);
    element("stop").click();
    box.cancel();
  } else if (key === " " && !box.takesSpace()) {
    event.preventDefault();
    pauseOrResume(event);
  } else if (box.isOpen()) {
    type(event);
  } else if (event.repeat && key === "Enter") {
    event.preventDefault();
  } else if (latest?.day && (key === "ArrowDown" || key === "ArrowUp")) {
    event.preventDefault();
    settle(true);
    step(key === "ArrowDown" ? 1 : -1);
  } else if (key.length === 1 && !event.ctrlKey && !event.altKey && !event.metaKey && !event.repeat) {
    order(event);
  }
}

/** A space that may be text can pause the table, but never sets it moving. @param {KeyboardEvent} event */
function pauseOrResume(event) {
  const mayBeText = box.isOpen() || waiting !== null || event.timeStamp < textUntilMs;
  const isDoubled = event.repeat || event.timeStamp - spaceAtMs < DOUBLED_MS;
  spaceAtMs = event.timeStamp;
  if (isDoubled && waiting?.button.id === "resume") {
    return;
  }

  textUntilMs = mayBeText ? event.timeStamp + TEXT_MS : textUntilMs;
  settle(false);
  if (!latest?.pause_asked) {
    element("pause").click();
  } else if (!mayBeText && !isDoubled) {
    wait(element("resume"));
  }
}

/** @param {KeyboardEvent} event */
function type(event) {
  const isOnBoxButton = event.target instanceof HTMLButtonElement && element("prompt").contains(event.target);
  if (event.key === "Enter" && !event.isComposing && (event.repeat || !isOnBoxButton || box.asksToEnd())) {
    event.preventDefault();
    if (event.target === element("cancel")) {
      box.cancel();
    } else if (!event.repeat && !(box.asksToEnd() && event.timeStamp < textUntilMs)) {
      box.give();
    }
  } else if (!["Tab", "Shift", "Enter"].includes(event.key)) {
    // A word that starts with an E, and the Enter after it, must not end the day.
    const isText = box.asksToEnd() && event.key.toUpperCase() !== "E";
    textUntilMs = isText ? event.timeStamp + TEXT_MS : textUntilMs;
    box.focus();
  }
}

/** @param {KeyboardEvent} event */
function order(event) {
  const letter = event.key.toUpperCase();
  const button = [...document.querySelectorAll("button")]
    .find((one) => one.dataset.key === letter && one.checkVisibility());
  const isFibreWaiting = ["next", "fibre"].includes(waiting?.button.dataset.verb ?? "");
  const followsFibre = isFibreWaiting && AFTER_NEW_FIBRE.includes(letter);
  const makesWord = waiting !== null && waiting.button !== button && !followsFibre;
  const isText = button?.id !== "stop" && (!button || makesWord || event.timeStamp < textUntilMs);
  if (isText && waiting) {
    showRefusal("Those letters were taken for text, and gave no order. To make a note, press T first.", "doubt");
  }

  settle(!isText && button?.id !== "stop");
  if (isText || !button) {
    textUntilMs = event.timeStamp + TEXT_MS;
  } else if (WAITING_KEYS.includes(letter)) {
    wait(button);
  } else {
    event.preventDefault();
    button.click();
  }
}

/** @param {HTMLElement} button */
function wait(button) {
  waiting = { button, timer: setTimeout(() => settle(true), WAIT_MS) };
}

/** Gives the order that waits, or drops it. @param {boolean} isMeant */
function settle(isMeant) {
  const button = waiting?.button;
  clearTimeout(waiting?.timer);
  waiting = null;
  if (isMeant) {
    button?.click();
  }
}

addEventListener("keydown", press, { capture: true });

// An order by a key comes before a click that follows it, unless that click is on STOP.
addEventListener("pointerdown", ({ target }) => settle(!element("stop").contains(/** @type {Node} */ (target))));

// Some browsers press the focused button as Space comes up.
addEventListener("keyup", (event) => {
  if (event.key === " ") {
    event.preventDefault();
  }
});
