export const COLOURS = {
  blue: "#4a9df8",
  red: "#ef5350",
  amber: "#ffb02e",
  green: "#4cd08a",
  grey: "#59616e",
  white: "#f2f4f7",
  skin: "#d9a384",
  skinShade: "#9c6c54",
  table: "#57514d",
} as const;
