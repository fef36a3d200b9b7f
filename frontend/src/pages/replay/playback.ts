import type { LinkState } from "../../api/live";
import { NO_RUN, type RunView } from "../../api/runView";
import type { Link } from "../../api/socket";
import type { Api } from "../../api/types";
import { Playhead } from "./playhead";
import type { Position, ReplaySource } from "./source";

/** Dragging the slider asks for a position no more often than this. */
const BETWEEN_MOVES_MS = 150;
/** Between events only the charts move, and a phone need not draw them at every frame. */
const BETWEEN_DRAWS_MS = 66;

export interface PlaybackState {
  view: RunView;
  link: LinkState;
  sample: number;
  playing: boolean;
  speed: number;
  /** Why the server has ended the replay. */
  ended: string | null;
}

/** How a replay opens. One that flickers waits, so that the viewer misses nothing while reading the warning. */
export function atStart({ flickers }: Api["Outline"]): PlaybackState {
  return { view: NO_RUN, link: "connecting", sample: 0, playing: !flickers, speed: 1, ended: null };
}

/** One viewer's clock. It runs here, so that pausing is at once and the network's unevenness does not show. */
export class Playback {
  private showing: PlaybackState;
  private readonly link: Link;
  private playhead: Playhead | null = null;
  private asked: Position | null = null;
  private mustAsk = false;
  private changed = false;
  private times = { frame: 0, asked: 0, drawn: 0 };
  private frame = 0;

  constructor(
    source: ReplaySource,
    private readonly outline: Api["Outline"],
    private readonly show: (showing: PlaybackState) => void,
  ) {
    this.showing = atStart(outline);
    this.link = source({
      onOpen: () => this.move({}),
      onMessage: (message) => {
        this.changed ||= !this.showing.playing;
        if (message.type !== "position") return this.playhead?.receive(message);
        const isAnswer =
          !this.mustAsk && message.sample === this.asked?.sample && message.speed === this.asked.speed;
        this.playhead = isAnswer ? new Playhead() : null;
      },
      onDrop: (reason) => {
        this.playhead = null;
        this.change({ link: "lost", ended: reason ?? null });
        if (reason !== undefined) this.close();
      },
    });
    this.frame = requestAnimationFrame(this.onFrame);
  }

  seek(sample: number): void {
    this.move({ sample: Math.min(Math.max(0, sample), this.outline.samples) });
  }

  setSpeed(speed: number): void {
    this.move({ speed });
  }

  setPlaying(playing: boolean): void {
    const again = playing && this.showing.sample >= this.outline.samples;
    this.move(again ? { playing, sample: 0 } : { playing });
  }

  close(): void {
    cancelAnimationFrame(this.frame);
    this.link.close();
  }

  private move(changes: Partial<PlaybackState>): void {
    this.playhead = null;
    this.mustAsk = true;
    this.change(changes);
    // A hidden page gets no frames, and the server must hear that it has paused.
    if (document.hidden) this.ask();
  }

  private ask(): void {
    const { sample, playing, speed } = this.showing;
    this.mustAsk = false;
    this.asked = { sample: Math.floor(sample), speed: playing ? speed : 0 };
    this.link.send(this.asked);
  }

  private change(changes: Partial<PlaybackState>): void {
    this.showing = { ...this.showing, ...changes };
    this.show(this.showing);
  }

  private onFrame = (now: number): void => {
    this.frame = requestAnimationFrame(this.onFrame);
    const passedS = (now - (this.times.frame || now)) / 1000;
    this.times.frame = now;
    if (!this.mustAsk) {
      this.advance(passedS, now);
    } else if (now - this.times.asked >= BETWEEN_MOVES_MS) {
      this.times.asked = now;
      this.ask();
    }
  };

  private advance(passedS: number, now: number): void {
    const { playhead, outline } = this;
    const { sample: before, playing, speed } = this.showing;
    if (!playhead || (playhead.buffered <= before && playhead.buffered < outline.samples)) return;
    const isFirst = playhead.view === NO_RUN;
    if (!(playing || isFirst || this.changed)) return;
    const step = playing && !isFirst ? passedS * speed * outline.rate_hz : 0;
    const sample = Math.min(before + step, playhead.buffered);
    const over = sample >= outline.samples;
    this.showing = { ...this.showing, sample };
    const happened = playhead.advanceTo(Math.floor(sample));
    if (happened || over || !playing || now - this.times.drawn >= BETWEEN_DRAWS_MS) {
      this.times.drawn = now;
      this.changed = false;
      this.change({ view: playhead.view, link: "up", playing: playing && !over });
    }
  }
}
