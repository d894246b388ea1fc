// Long enough to bridge the wait for the next message.
const DELAY_S = 0.35;
const CLICK_S = 0.001;

/** Plays a click for each spike, a little late but with the spikes' own spacing. */
export class Clicks {
  #audio = new AudioContext();
  #click = this.#audio.createBuffer(1, Math.round(CLICK_S * this.#audio.sampleRate), this.#audio.sampleRate);
  #playedUntilS = -Infinity;
  #offsetS = -Infinity;

  constructor() {
    const wave = this.#click.getChannelData(0);
    wave.set(wave.map((_, i) => 0.5 * Math.sin((2 * Math.PI * i) / wave.length)));
  }

  /**
   * @param {number[]} spikesS The latest spikes on the run's clock. Some were in the last message too.
   * @param {number} nowS The run's clock.
   * @param {number} pace Seconds of the run to each real second.
   */
  play(spikesS, nowS, pace) {
    const audioS = this.#audio.currentTime;
    const wantedS = audioS + DELAY_S - nowS / pace;
    if (Math.abs(wantedS - this.#offsetS) > DELAY_S / 2) {
      this.#offsetS = wantedS;
    }

    for (const spikeS of spikesS) {
      const dueS = spikeS / pace + this.#offsetS;
      if (spikeS > this.#playedUntilS && dueS > audioS) {
        const source = new AudioBufferSourceNode(this.#audio, { buffer: this.#click });
        source.connect(this.#audio.destination);
        source.start(dueS);
      }
    }

    this.#playedUntilS = spikesS.at(-1) ?? this.#playedUntilS;
  }

  close() {
    void this.#audio.close();
  }
}
