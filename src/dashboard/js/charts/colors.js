// Colours that read on the light theme and on the dark one. Yellow is kept for solar, and red for trouble.

const SERIES = ["#2f6fc4", "#56b4e9", "#1f9e94", "#8d7fe0", "#8fd0c0", "#4a5aa8", "#c58fd0", "#7ba05b", "#b08968"];
/** Lines cross, so they need hues further apart than a stack does. */
const VARIANTS = ["#8793a3", "#3d8fdd", "#f08c3a", "#1f9e94", "#c58fd0", "#d9b020", "#7ba05b", "#d1607a"];

export const COLORS = {
  water: "--water",
  others: "#8793a3",
  solar: "#f2c230",
  curtailed: "#f7e6ad",
  battery: "#5cb85c",
  charging: "#a3d6a3",
  unserved: "#e5484d",
  spill: "--spill",
  discharge: "#8fbfee",
  pumping: "#b07aa1",
  waterway: "--waterway",
  earlier: "--earlier",
  limit: "--muted",
  ink: "--text",
};

export const DISTINCT_COLORS = SERIES.length;

/** @param {number} index */
export function seriesColor(index) {
  return SERIES[index % SERIES.length];
}

/** @param {number} index */
export function variantColor(index) {
  return VARIANTS[index % VARIANTS.length];
}

/**
 * A colour for a canvas, which does not know the theme's variables.
 * @param {string} color a colour, or a variable's name
 */
export function painted(color) {
  return color.startsWith("--") ? getComputedStyle(document.documentElement).getPropertyValue(color) : color;
}

/** @param {string} color a colour, or a variable's name */
export function styled(color) {
  return color.startsWith("--") ? `var(${color})` : color;
}
