export const NOTHING = "–";

export function percent(share: number | null | undefined): string {
  return share == null ? NOTHING : `${Math.round(100 * share)}%`;
}

/** Rounded down, so that 50% always has an accuracy and 100% lost nothing. */
export function usablePercent(share: number): string {
  return `${Math.floor(100 * share + 1e-9)}%`;
}

/** Seconds as min:s. */
export function clock(seconds: number): string {
  const whole = Math.floor(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, "0")}`;
}

export function pValue(p: number): string {
  return p < 0.001 ? "p < 0.001" : `p = ${p.toFixed(p < 0.1 ? 3 : 2)}`;
}

export function dateAndTime(iso: string): string {
  return new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
}

/** A calendar day, which no time zone may move. */
export function day(isoDate: string): string {
  return new Date(isoDate).toLocaleDateString(undefined, { dateStyle: "medium", timeZone: "UTC" });
}

export function sentenceCase(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

/** A paradigm's own measure as a label and a value. Its name ends in its unit. */
export function measure(name: string, value: number): [string, string] {
  const [, stem, unit] = name.match(/^(.*)_(m?s|ppm)$/) ?? [];
  if (stem) return [sentenceCase(stem), `${value.toFixed(unit === "ppm" ? 0 : 1)} ${unit}`];
  if (/_(accuracy|rate)$/.test(name)) return [sentenceCase(name), percent(value)];
  return [sentenceCase(name), Number.isInteger(value) ? String(value) : value.toFixed(1)];
}

/** A count with its noun, as in "1 run" and "2 runs". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
