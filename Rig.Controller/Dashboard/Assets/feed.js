// The connection to Rig: its latest message, and how far that can be trusted.
import { rigOf } from "./message.js";

/** @import { Message } from "./message.js" */

export const STALE_S = 1.5;
export const token = encodeURIComponent(new URLSearchParams(location.search).get("token") ?? "");

/** @type {Message | null} */
export let latest = null;
/** @type {Date | null} */
export let heardAt = null;

const events = new EventSource(`events?token=${token}`);
const nowS = () => performance.now() / 1000;

// The page's clock minus the server's, measured on the fastest message. A larger difference is delay.
let offsetS = Infinity;

events.addEventListener("message", (event) => {
  latest = /** @type {Message} */ (JSON.parse(event.data));
  heardAt = new Date();

  // The small allowance lets the two clocks drift apart over hours.
  offsetS = Math.min(offsetS + 0.001, nowS() - latest.sent_s);
  if (latest.last) {
    events.close();
  }
});

/** @param {(message: Message) => void} listener */
export function onMessage(listener) {
  events.addEventListener("message", () => listener(/** @type {Message} */ (latest)));
}

const silentS = () => (latest ? nowS() - offsetS - latest.sent_s : 0);

/** How old the page's picture of the rig is. */
export const ageS = () => silentS() + (rigOf(latest)?.age_s ?? 0);

export const isClosed = () => events.readyState === EventSource.CLOSED;

/** The page had a Rig, and can no longer reach it. */
export const isGone = () =>
  latest !== null && (isClosed() || (silentS() > STALE_S && events.readyState !== EventSource.OPEN));
