const ABOUT_BINS = 20;

export interface Histogram {
  edges: number[];
  /** For each group, the scores above one edge and up to the next. */
  counts: number[][];
}

/** Bins of a round width with an edge on the threshold, so that no bin holds both decisions. */
export function histogram(groups: readonly (readonly number[])[], threshold: number): Histogram {
  const all = [threshold, ...groups.flat()];
  const rough = (Math.max(...all) - Math.min(...all)) / ABOUT_BINS || 1;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const width = decade * ([1, 2, 5].find((step) => step * decade >= rough) ?? 10);
  const binOf = (score: number) => Math.ceil((score - threshold) / width) - 1;
  const first = binOf(Math.min(...all)) - 1;
  const bins = Array.from({ length: binOf(Math.max(...all)) + 2 - first }, (_, index) => first + index);
  return {
    edges: [...bins, first + bins.length].map((bin) => Number((threshold + bin * width).toPrecision(10))),
    counts: groups.map((scores) => bins.map((bin) => scores.filter((score) => binOf(score) === bin).length)),
  };
}
