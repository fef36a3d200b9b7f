/** The 10-10 positions seen from above, nose up. The ring through Fpz, T7, Oz and T8 has radius 1. */

export interface Position {
  name: string;
  x: number;
  y: number;
}

const LINES = [
  "Fp1 Fpz Fp2",
  "AF7 AF3 AFz AF4 AF8",
  "F7 F5 F3 F1 Fz F2 F4 F6 F8",
  "FT7 FC5 FC3 FC1 FCz FC2 FC4 FC6 FT8",
  "T7 C5 C3 C1 Cz C2 C4 C6 T8",
  "TP7 CP5 CP3 CP1 CPz CP2 CP4 CP6 TP8",
  "P7 P5 P3 P1 Pz P2 P4 P6 P8",
  "PO7 PO3 POz PO4 PO8",
  "O1 Oz O2",
];

export const ROWS: Position[][] = LINES.map((line, row) => {
  const names = line.split(" ");
  const angle = (Math.PI / 10) * (row + 1);
  const midline = row / 4 - 1;
  return names.map((name, column) => {
    const across = (2 * column) / (names.length - 1) - 1;
    return { name, x: across * Math.sin(angle), y: midline + (-Math.cos(angle) - midline) * across ** 2 };
  });
});

export const POSITIONS = ROWS.flat();

/** The position that an arrow key leads to, or undefined for any other key. */
export function neighbour(from: Position, key: string): Position | undefined {
  const row = ROWS.findIndex((positions) => positions.includes(from));
  const line = ROWS[row] ?? [];
  const sideways = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (sideways) return line[line.indexOf(from) + sideways] ?? from;
  const along = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (!along) return undefined;
  const distance = (position: Position) => Math.abs(position.x - from.x);
  return [...(ROWS[row + along] ?? [from])].sort((a, b) => distance(a) - distance(b))[0];
}
