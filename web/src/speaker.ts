// Plays the engine's blocks of samples through Web Audio, each at the time that it names.

import type { SpeakerClock } from "./protocol";

/** What is cut short dies away with this time constant, so that it does not click. */
const FADE_SECONDS = 0.005;

export class Speaker {
  private context: AudioContext | null = null;
  /** All that has been queued since the last hush goes through it. */
  private fader: GainNode | null = null;

  constructor() {
    document.addEventListener("visibilitychange", () => this.hush());
  }

  /** A browser allows sound only once the user has touched the page. */
  open(): void {
    if (navigator.userActivation?.hasBeenActive ?? true) {
      this.context ??= new AudioContext();
      void this.context.resume();
    }
  }

  clock(): SpeakerClock | null {
    const context = this.context;
    if (context?.state !== "running") {
      return null;
    }
    return { now: context.currentTime, latency: context.outputLatency || 0, rate: context.sampleRate };
  }

  /** `samples` are the left channel's, and then the right's. */
  play(samples: Float32Array<ArrayBuffer>, at: number): void {
    const context = this.context;
    if (!context) {
      return;
    }
    const frames = samples.length / 2;
    const buffer = context.createBuffer(2, frames, context.sampleRate);
    buffer.copyToChannel(samples.subarray(0, frames), 0);
    buffer.copyToChannel(samples.subarray(frames), 1);
    if (!this.fader) {
      this.fader = context.createGain();
      this.fader.connect(context.destination);
    }
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(this.fader);
    source.start(at, Math.max(0, context.currentTime - at));
  }

  hush(): void {
    this.fader?.gain.setTargetAtTime(0, this.fader.context.currentTime, FADE_SECONDS);
    this.fader = null;
  }
}
