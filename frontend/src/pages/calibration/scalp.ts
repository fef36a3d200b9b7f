export interface Site {
  x: number;
  y: number;
  weight: number;
}

const FADE = { from: 0.2, to: 0.34 };

/** The weight at a point of the head, and how much of it to show: nothing far from every electrode. */
export function scalpAt(sites: readonly Site[], x: number, y: number): { weight: number; opacity: number } {
  let [sum, total, nearest] = [0, 0, Number.POSITIVE_INFINITY];
  for (const site of sites) {
    const distance = Math.hypot(site.x - x, site.y - y);
    const pull = 1 / (distance ** 3 + 1e-4);
    sum += pull * site.weight;
    total += pull;
    nearest = Math.min(nearest, distance);
  }
  const opacity = Math.min(1, Math.max(0, (FADE.to - nearest) / (FADE.to - FADE.from)));
  return { weight: total ? sum / total : 0, opacity };
}
