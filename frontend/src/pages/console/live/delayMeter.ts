const CLOCK_READINGS = 10;
const RECENT_MS = 5000;

interface Drawn {
  atMs: number;
  dueMs: number;
  serverMs: number;
}

/** How old results are once drawn. Due times are on the server's clock, and the others on the page's. */
export class DelayMeter {
  private offsetsMs: number[] = [];
  private drawn: Drawn[] = [];

  /** The server read its clock after it was asked, so this offset can be too large but never too small. */
  readClock(askedMs: number, serverMs: number): void {
    this.offsetsMs = [...this.offsetsMs, serverMs - askedMs].slice(-CLOCK_READINGS);
  }

  add(drawn: Drawn): void {
    this.drawn = [...this.recent(drawn.atMs), drawn];
  }

  /** Medians of the last few seconds. */
  medians(nowMs: number): { drawnMs: number; serverMs: number } | null {
    const recent = this.recent(nowMs);
    if (!recent.length || !this.offsetsMs.length) return null;
    return {
      drawnMs: median(recent.map((each) => each.atMs - each.dueMs)) + Math.min(...this.offsetsMs),
      serverMs: median(recent.map((each) => each.serverMs)),
    };
  }

  private recent(nowMs: number): Drawn[] {
    return this.drawn.filter((each) => each.atMs > nowMs - RECENT_MS);
  }
}

function median(values: number[]): number {
  return values.sort((a, b) => a - b)[Math.floor(values.length / 2)] ?? Number.NaN;
}
