/** From a round share below the lowest value up to 1. */
export function accuracyTicks(values: number[]): number[] {
  const lowest = values.reduce((least, value) => Math.min(least, value), 1);
  const tenths = Math.max(0, Math.floor(10 * lowest - 0.3));
  const step = tenths < 3 ? 2 : 1;
  const first = tenths - (tenths % step);
  return Array.from({ length: (10 - first) / step + 1 }, (_, index) => (first + index * step) / 10);
}

/** Round values within a range, at most about `most` of them and no closer than `finest`. */
export function roundTicks(from: number, to: number, most = 8, finest = 1): { at: number; text: string }[] {
  const rough = Math.max(finest, (to - from) / most);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= rough) ?? 10);
  const first = Math.ceil(from / step);
  return Array.from({ length: Math.floor(to / step) - first + 1 }, (_, index) => {
    const at = Number(((first + index) * step).toPrecision(10));
    return { at, text: String(at) };
  });
}
