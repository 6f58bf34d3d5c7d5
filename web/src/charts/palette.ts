import type { Theme } from '../state/theme.ts';

/** Okabe and Ito's colour-blind-safe hues and one of Tol's, set darker or lighter to stand out from each background. */
const HUES: Record<Theme, string[]> = {
  light: ['#0072b2', '#d98a00', '#009e73', '#cc6ba4', '#44309c', '#c8480a', '#3fa7dc', '#5c6470'],
  dark: ['#3d94e6', '#f0ab2e', '#1fc497', '#e58fc0', '#c3b5ff', '#f2703a', '#9adcf7', '#a8b0bd'],
};

/** Past eight tags no palette is safe, so each further round of hues has its own shade and marker. */
const ROUNDS = [
  { shape: 'circle', shade: 0 },
  { shape: 'rect', shade: -0.3 },
  { shape: 'triangle', shade: 0.3 },
  { shape: 'rectRot', shade: -0.15 },
] as const;

export interface TagStyle {
  color: string;
  shape: (typeof ROUNDS)[number]['shape'];
}

function shaded(hex: string, shade: number): string {
  return hex.replace(/\w\w/g, (pair) => {
    const channel = Number.parseInt(pair, 16);
    return Math.round(channel + shade * (shade < 0 ? channel : 255 - channel))
      .toString(16)
      .padStart(2, '0');
  });
}

export function tagStyle(slot: number, theme: Theme): TagStyle {
  const hues = HUES[theme];
  const { shape, shade } = ROUNDS[Math.floor(slot / hues.length) % ROUNDS.length];
  return { color: shaded(hues[slot % hues.length], shade), shape };
}
