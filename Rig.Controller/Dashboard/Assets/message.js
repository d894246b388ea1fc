/**
 * The shape of what Rig sends, five times a second.
 *
 * @typedef {{name: string, level: string, text: string}} Line
 * @typedef {{level: string, headline: string, detail: string}} Verdict
 * @typedef {Verdict & {rate_sps: number | null, spikes_s: number[]}} Hearing
 *
 * @typedef {object} Message
 * @property {number} sent_s
 * @property {boolean} last Rig is about to exit.
 * @property {boolean} pause_asked
 * @property {Run | null} run
 * @property {Day} [day]
 * @property {Scope} [scope] Only a rig with a voltage trace has it.
 * @property {{path: string, html: string} | null} [report] Only the last message has it.
 *
 * @typedef {object} Rig What a run and a day both say of the rig.
 * @property {boolean} simulated
 * @property {boolean} external_table
 * @property {string} state
 * @property {number} age_s How long the rig has gone without news.
 * @property {number} time_s
 * @property {number} pace
 * @property {string[]} axes
 * @property {Record<string, number | null | undefined>} pose
 * @property {string | null} alarm
 * @property {Line[]} health
 * @property {Line[]} notices
 *
 * @typedef {Rig & RunOnly} Run
 * @typedef {object} RunOnly
 * @property {string} protocol
 * @property {boolean} replay
 * @property {string | null} reason Why it was aborted or faulted.
 * @property {string} step
 * @property {number | null} progress
 * @property {Hearing | null} unit
 * @property {Line[]} fibre
 * @property {Estimate | null} estimate
 * @property {Record<string, string> | null} figures SVG, in which the server has escaped all text.
 *
 * @typedef {object} Estimate
 * @property {number | null} cone95_deg
 * @property {number | null} axis_cone95_deg
 * @property {number | null} systematic_deg
 * @property {string[]} warnings
 *
 * @typedef {Rig & Hearing & DayOnly} Day An experiment as it is now, whether or not a run is under way.
 * @typedef {object} DayOnly
 * @property {string | null} pose_figure
 * @property {number | null} cv
 * @property {string} title
 * @property {number | null} fibre The present fibre's number.
 * @property {number | null} fibre_at_hand The number of a fibre that is about to begin, or else the present one.
 * @property {string | null} condition
 * @property {Line[]} tiles
 * @property {number | null} cone95_deg
 * @property {number} waiting
 * @property {string[]} queue
 * @property {boolean} ending
 * @property {string[]} protocols
 * @property {string[][]} table The headings, and then the cells of each of `fibres`.
 * @property {Row[]} fibres Newest first.
 *
 * @typedef {object} Scope The software discriminator, in the trace's counts.
 * @property {number} peak_point Where in a waveform its peak lies.
 * @property {number[][]} taken
 * @property {number[][]} left
 * @property {number} noise_sd
 * @property {number[] | null} window The near level, and the far one.
 * @property {boolean} by_hand
 *
 * @typedef {object} Row A fibre in one condition.
 * @property {number} fibre
 * @property {string} unit
 * @property {string | null} condition
 * @property {boolean} excluded
 * @property {number | null} depth_um
 * @property {string[]} notes
 * @property {string} result
 * @property {string[]} warnings
 * @property {{number: number, name: string}[]} runs
 * @property {string | null} report
 */

export const hasEnded = (/** @type {Rig} */ rig) => ["completed", "aborted", "faulted", "ended"].includes(rig.state);

/** The rig as it is now. In an experiment, the last run may be old. @param {Message | null} message */
export const rigOf = (message) => message?.day ?? message?.run ?? null;
