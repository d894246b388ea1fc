import { Clicks } from "./clicks.js";
import { Day } from "./day.js";

/**
 * @typedef {{name: string, level: string, text: string}} Line
 * @typedef {{level: string, headline: string, detail: string}} Verdict
 * @typedef {{sent_s: number, last: boolean, pause_asked: boolean, run: Run | null, day?: DayState}} Message
 *
 * @typedef {object} DayState An experiment's rig as it is now, whether or not a run is under way.
 * @property {boolean} simulated
 * @property {boolean} external_table
 * @property {string} state
 * @property {number} age_s
 * @property {number} time_s
 * @property {number} pace
 * @property {Run["axes"]} axes
 * @property {Run["pose"]} pose
 * @property {string | null} pose_figure
 * @property {string | null} alarm
 * @property {string} level
 * @property {string} headline
 * @property {string} detail
 * @property {number} rate_sps
 * @property {number | null} cv
 * @property {number[]} spikes_s
 * @property {string} title
 * @property {Line[]} tiles
 * @property {number} waiting
 * @property {string[]} queue
 * @property {string[]} protocols
 * @property {Line[]} health
 * @property {Line[]} notices
 * @property {string[][]} table
 *
 * @typedef {object} Estimate
 * @property {number | null} cone95_deg
 * @property {number | null} axis_cone95_deg
 * @property {number | null} systematic_deg
 * @property {string[]} warnings
 *
 * @typedef {object} Run
 * @property {string} protocol
 * @property {boolean} simulated
 * @property {boolean} external_table
 * @property {boolean} replay
 * @property {number} pace
 * @property {string} state
 * @property {number} age_s How long the run has gone without news.
 * @property {number} time_s
 * @property {string} step
 * @property {number | null} progress
 * @property {string[]} axes
 * @property {Record<string, number | null | undefined>} pose
 * @property {string | null} alarm
 * @property {(Verdict & {rate_sps: number, spikes_s: number[]}) | null} unit
 * @property {Line[]} fibre
 * @property {Estimate | null} estimate
 * @property {Line[]} health
 * @property {Line[]} notices
 * @property {Record<string, string> | null} figures SVG, in which the server has escaped all text.
 */

const STALE_S = 1.5;
const COMMAND_LATE_MS = 2000;
const ENDINGS = ["completed", "aborted", "faulted"];
const query = `?token=${encodeURIComponent(new URLSearchParams(location.search).get("token") ?? "")}`;
const events = new EventSource(`events${query}`);

/** @type {Message | null} */
let latest = null;
/** @type {Message | null} */
let drawn = null;
/** @type {Clicks | null} */
let clicks = null;
/** @type {Day | null} */
let day = null;
/** @type {Date | null} */
let heardAt = null;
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
  if (typeof value !== "number") {
    return "–";
  }

  const sign = Number(value.toFixed(places)) < 0 ? "−" : "";
  return `${sign}${Math.abs(value).toFixed(places)}${unit}`;
}

const span = (/** @type {string} */ textContent) => Object.assign(document.createElement("span"), { textContent });

/** @param {string} id @param {Line[]} lines */
function list(id, lines) {
  element(id).replaceChildren(...lines.map((line) => {
    const item = document.createElement("li");
    item.dataset.level = line.level;
    item.append(span(line.name), span(line.text));
    return item;
  }));
}

/** @returns {Verdict & {stale?: boolean}} An old "firing" must never pass for a new one. */
function verdict() {
  const run = latest?.run;
  if (latest?.day?.state === "ended") {
    return { level: "plain", headline: "ENDED", detail: "The experiment is over." };
  }

  if (run && !latest?.day && ENDINGS.includes(run.state)) {
    const detail = `The ${run.replay ? "replay" : "run"} is over.`;
    return { level: run.state === "faulted" ? "bad" : "plain", headline: run.state.toUpperCase(), detail };
  }

  if (events.readyState === EventSource.CLOSED) {
    const detail = latest?.last
      ? "Rig has exited. Its terminal says why."
      : "This address is not that of the present run. Open the one that Rig printed.";
    return { level: "doubt", headline: "NO DATA", detail, stale: true };
  }

  const ageS = latest ? nowS() - offsetS - latest.sent_s + ((latest.day ?? run)?.age_s ?? 0) : 0;
  if (ageS > STALE_S) {
    const detail = `No news for ${ageS.toFixed(0)} s. The table may still be moving: look at the rig.`;
    return { level: "doubt", headline: "STALE DATA", detail, stale: true };
  }

  if (!latest) {
    return { level: "plain", headline: "CONNECTING", detail: "" };
  }

  const starting = { level: "plain", headline: "STARTING", detail: "The terminal may be asking you something." };
  return latest.day ?? run?.unit ?? starting;
}

/** Once its Rig has gone, another may be moving the table, so the page keeps nothing that speaks of the present. */
function showGone() {
  const { day: lastDay, run } = latest ?? {};
  const isSilent = nowS() - offsetS - (latest?.sent_s ?? 0) > STALE_S && events.readyState !== EventSource.OPEN;
  const isGone = latest !== null && (events.readyState === EventSource.CLOSED || isSilent);
  const rig = lastDay ?? run;
  const places = rig?.axes.map((axis) => `${axis} ${place(rig.pose, axis, 0)}`);
  const where = places && !run?.replay ? ` The table was then at ${places.join(", ")}.` : "";
  const since = `Not connected since ${heardAt?.toLocaleTimeString()}.${where}`;
  document.body.toggleAttribute("data-gone", isGone);
  const advice = "This page cannot see or stop it now: look at the rig, and at Rig's terminal.";
  announce("gone", isGone ? `${since} ${advice}` : null);
}

function showVerdict() {
  showGone();
  const { level, headline, detail, stale } = verdict();
  element("unit").dataset.level = level;
  write("headline", headline);
  write("detail", detail);
  document.body.toggleAttribute("data-stale", stale === true);
  const simulated = (latest?.day ?? latest?.run)?.simulated ? "SIMULATED " : "";
  document.title = `${simulated}${latest?.run?.replay ? "REPLAY " : ""}${headline} · Rig`;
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

/**
 * Where one axis stands, with its unit. A pose leaves out a sled or a yaw that is at zero.
 * @param {Run["pose"]} pose
 * @param {string} axis
 * @param {number} decimals Of an angle.
 */
function place(pose, axis, decimals) {
  const { [axis === "sled" ? "sled_m" : `${axis}_deg`]: value = 0 } = pose;
  return axis === "sled" ? number(value, 2, " m") : number(value, decimals, "°");
}

/** @param {Pick<Run, "axes" | "pose">} rig */
function showPose({ axes, pose }) {
  for (const axis of ["pitch", "roll", "sled", "yaw"]) {
    write(axis, place(pose, axis, 1));
    element(`${axis}-box`).hidden = !axes.includes(axis);
  }
}

/**
 * Drawn over the run, since one that has ended says nothing of the rig now.
 * @param {DayState} state @param {Run | null} run
 */
function showDay(state, run) {
  const isRunning = state.state === "running" && run !== null;
  document.body.toggleAttribute("data-hunting", run === null);
  element("simulated").hidden = !state.simulated;
  element("progress").hidden = element("clock").hidden = !isRunning;
  write("protocol", state.title);
  write("step", run ? `${run.protocol}: ${isRunning ? run.step : `${run.state}; the figures are of that run`}` : "");
  write("rate", number(state.state === "ended" ? null : state.rate_sps, 0, ""));
  write("cv", number(state.state === "ended" ? null : state.cv, 2, ""));
  list("notices", state.notices);
  day?.show(state);
  if (!isRunning) {
    document.body.dataset.state = state.state;
    write("state", state.state);
    announce("alarm", state.alarm);
    showPose(state);
    list("health", state.health);
    element("pose").innerHTML = state.pose_figure ?? "";
  }

  if (!run) {
    write("cone", "–");
    write("cone-caption", "95% cone");
    list("fibre", state.tiles);
  }
}

/** @param {Run} run */
function showMeasures(run) {
  write("rate", ENDINGS.includes(run.state) ? "–" : number(run.unit?.rate_sps, 0, ""));
  write("cone", number(run.estimate?.cone95_deg ?? run.estimate?.axis_cone95_deg, 2, "°"));
  const systematicDeg = run.estimate?.systematic_deg;
  const calibration = typeof systematicDeg === "number" ? number(systematicDeg, 2, "°") : "unknown";
  write("cone-caption", `95% cone; calibration ${calibration}`);
  showPose(run);
  list("fibre", run.fibre);
  list("health", run.health);
  const doubts = (run.estimate?.warnings ?? []).map((text) => ({ name: "fit", level: "doubt", text }));
  list("notices", [...doubts, ...run.notices]);
  for (const [id, svg] of Object.entries(run.figures ?? {})) {
    if (svg !== drawn?.run?.figures?.[id]) {
      element(id).innerHTML = svg;
    }
  }
}

// Once for each paint, however many messages came, so that a slow computer skips frames and does not fall behind.
function draw() {
  if (latest && latest !== drawn) {
    const hasEnded = latest.day ? latest.day.state === "ended" : ENDINGS.includes(latest.run?.state ?? "");
    const over = latest.last || hasEnded;
    element("stop").toggleAttribute("disabled", over);
    element("external").hidden = !(latest.day ?? latest.run)?.external_table;
    element("pause").toggleAttribute("disabled", over || latest.pause_asked);
    element("resume").toggleAttribute("disabled", over || !latest.pause_asked);
    if (latest.run) {
      showProgress(latest.run);
      showMeasures(latest.run);
    }

    if (latest.day) {
      showDay(latest.day, latest.run);
    }

    drawn = latest;
  }
}

/** @param {string} name @param {string} [body] The rest of an experiment's line. */
async function command(name, body) {
  const failure = `${name.toUpperCase()} DID NOT GET THROUGH. Use the terminal.`;
  const late = setTimeout(() => announce("refused", failure), COMMAND_LATE_MS);
  const response = await fetch(`${name}${query}`, { method: "POST", body }).catch(() => null);
  clearTimeout(late);
  announce("refused", response?.ok ? null : response?.status === 400 ? await response.text() : failure);
}

events.addEventListener("message", (event) => {
  latest = /** @type {Message} */ (JSON.parse(event.data));

  // The small allowance lets the two clocks drift apart over hours.
  offsetS = Math.min(offsetS + 0.001, nowS() - latest.sent_s);
  if (latest.last) {
    events.close();
  }

  heardAt = new Date();
  if (latest.day) {
    day ??= new Day((verb, text) => void command(verb, text));
    clicks?.play(latest.day.spikes_s, latest.day.time_s, latest.day.pace);
  } else if (latest.run?.unit) {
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
