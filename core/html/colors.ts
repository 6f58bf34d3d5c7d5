/** Okabe and Ito's palette, which colour-blind readers can tell apart. */
export const COLORS = ['#d55e00', '#0072b2', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#777777'];
