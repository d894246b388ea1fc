import { Clicks } from "./clicks.js";

/**
 * @typedef {{name: string, level: string, text: string}} Line
 * @typedef {{level: string, headline: string, detail: string}} Verdict
 * @typedef {{cone95_deg: number | null, axis_cone95_deg: number | null, systematic_deg: number | null, warnings: string[]}} Estimate
 * @typedef {{sent_s: number, last: boolean, pause_asked: boolean, run: Run | null}} Message
 *
 * @typedef {object} Run
 * @property {string} protocol
 * @property {boolean} simulated
 * @property {boolean} replay
 * @property {number} pace
 * @property {string} state
 * @property {number} age_s How long the run has gone without news.
 * @property {number} time_s
 * @property {string} step
 * @property {number | null} progress
 * @property {{pitch_deg: number | null, roll_deg: number | null, sled_m?: number}} pose
 * @property {string | null} alarm
 * @property {(Verdict & {rate_sps: number, spikes_s: number[]}) | null} unit
 * @property {Line[]} fibre
 * @property {Estimate | null} estimate
 * @property {Line[]} health
 * @property {Line[]} notices
 * @property {Record<string, string> | null} figures SVG, in which the server has escaped all text.
 */

const STALE_S = 1.5;
const ENDINGS = ["completed", "aborted", "faulted"];
const query = `?token=${encodeURIComponent(new URLSearchParams(location.search).get("token") ?? "")}`;
const events = new EventSource(`events${query}`);

/** @type {Message | null} */
let latest = null;
/** @type {Message | null} */
let drawn = null;
/** @type {Clicks | null} */
let clicks = null;
// This page's clock less the server's, for the message that came fastest. Any more than that is delay.
let offsetS = Infinity;

const nowS = () => performance.now() / 1000;
const element = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id @param {string} text */
function write(id, text) {
  if (element(id).textContent !== text) {
    element(id).textContent = text;
  }
}

/** @param {string} id @param {string | null} text */
function announce(id, text) {
  element(id).hidden = !text;
  write(id, text ?? "");
}

/** @param {number | null | undefined} value @param {number} places @param {string} unit */
function number(value, places, unit) {
  return typeof value === "number" ? `${Number(value.toFixed(places)) < 0 ? "−" : ""}${Math.abs(value).toFixed(places)}${unit}` : "–";
}

/** @param {string} id @param {Line[]} lines */
function list(id, lines) {
  element(id).replaceChildren(...lines.map((line) => {
    const item = document.createElement("li");
    item.dataset.level = line.level;
    item.append(...[line.name, line.text].map((textContent) => Object.assign(document.createElement("span"), { textContent })));
    return item;
  }));
}

/** @returns {Verdict & {stale?: boolean}} An old "firing" must never pass for a new one. */
function verdict() {
  const run = latest?.run;
  if (run && ENDINGS.includes(run.state)) {
    return { level: run.state === "faulted" ? "bad" : "plain", headline: run.state.toUpperCase(), detail: `The ${run.replay ? "replay" : "run"} is over.` };
  }

  if (events.readyState === EventSource.CLOSED) {
    const detail = latest?.last ? "Rig has exited. Its terminal says why." : "This address is not that of the present run. Open the one that Rig printed.";
    return { level: "doubt", headline: "NO DATA", detail, stale: true };
  }

  const ageS = latest ? nowS() - offsetS - latest.sent_s + (run?.age_s ?? 0) : 0;
  if (ageS > STALE_S) {
    return { level: "doubt", headline: "STALE DATA", detail: `No news for ${ageS.toFixed(0)} s. The table may still be moving: look at the rig.`, stale: true };
  }

  return run?.unit ?? { level: "plain", headline: latest ? "STARTING" : "CONNECTING", detail: latest ? "The terminal may be asking you something." : "" };
}

function showVerdict() {
  const { level, headline, detail, stale } = verdict();
  element("unit").dataset.level = level;
  write("headline", headline);
  write("detail", detail);
  document.body.toggleAttribute("data-stale", stale === true);
  document.title = `${latest?.run?.simulated ? "SIMULATED " : ""}${latest?.run?.replay ? "REPLAY " : ""}${headline} · Rig`;
}

/** @param {Run} run */
function showProgress(run) {
  element("simulated").hidden = !run.simulated;
  element("replay").hidden = !run.replay;
  document.body.dataset.state = run.state;
  write("protocol", run.protocol);
  write("step", run.step);
  write("state", run.state);
  write("clock", `${Math.floor(run.time_s / 60)}:${String(Math.floor(run.time_s % 60)).padStart(2, "0")}`);
  element("progress").setAttribute("value", String(run.state === "completed" ? 1 : run.progress ?? 0));
  announce("alarm", run.alarm);
}

/** @param {Run} run */
function showMeasures(run) {
  write("rate", ENDINGS.includes(run.state) ? "–" : number(run.unit?.rate_sps, 0, ""));
  write("cone", number(run.estimate?.cone95_deg ?? run.estimate?.axis_cone95_deg, 2, "°"));
  const systematicDeg = run.estimate?.systematic_deg;
  write("cone-caption", `95% cone; calibration ${typeof systematicDeg === "number" ? number(systematicDeg, 2, "°") : "unknown"}`);
  write("pitch", number(run.pose.pitch_deg, 1, "°"));
  write("roll", number(run.pose.roll_deg, 1, "°"));
  write("sled", number(run.pose.sled_m ?? 0, 2, " m"));
  element("sled-box").hidden &&= run.pose.sled_m === undefined;
  list("fibre", run.fibre);
  list("health", run.health);
  list("notices", [...(run.estimate?.warnings ?? []).map((text) => ({ name: "fit", level: "doubt", text })), ...run.notices]);
  for (const [id, svg] of Object.entries(run.figures ?? {})) {
    if (svg !== drawn?.run?.figures?.[id]) {
      element(id).innerHTML = svg;
    }
  }
}

// Once for each paint, however many messages came, so that a slow computer skips frames and does not fall behind.
function draw() {
  if (latest && latest !== drawn) {
    const over = latest.last || ENDINGS.includes(latest.run?.state ?? "");
    element("stop").toggleAttribute("disabled", over);
    element("pause").toggleAttribute("disabled", over || latest.pause_asked);
    element("resume").toggleAttribute("disabled", over || !latest.pause_asked);
    if (latest.run) {
      showProgress(latest.run);
      showMeasures(latest.run);
    }

    drawn = latest;
  }
}

/** @param {string} name */
async function command(name) {
  const failure = `${name.toUpperCase()} DID NOT GET THROUGH. Use the terminal.`;
  const late = setTimeout(() => announce("refused", failure), 2000);
  const response = await fetch(`${name}${query}`, { method: "POST" }).catch(() => null);
  clearTimeout(late);
  announce("refused", response?.ok ? null : failure);
}

events.addEventListener("message", (event) => {
  latest = /** @type {Message} */ (JSON.parse(event.data));

  // The small allowance lets the two clocks drift apart over hours.
  offsetS = Math.min(offsetS + 0.001, nowS() - latest.sent_s);
  if (latest.last) {
    events.close();
  }

  if (latest.run?.unit) {
    clicks?.play(latest.run.unit.spikes_s, latest.run.time_s, latest.run.pace);
  }

  showVerdict();
  requestAnimationFrame(draw);
});

for (const name of ["pause", "resume", "stop"]) {
  element(name).addEventListener("click", () => void command(name));
}

element("clicks").addEventListener("click", () => {
  clicks?.close();
  clicks = clicks ? null : new Clicks();
  element("clicks").setAttribute("aria-pressed", String(clicks !== null));
});

setInterval(showVerdict, 250);
