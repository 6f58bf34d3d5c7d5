import { computed, signal } from '@preact/signals';

export type Theme = 'light' | 'dark';

const STORAGE_KEY = 'tagpulse.theme';
const prefersDark = matchMedia('(prefers-color-scheme: dark)');
const preferred = (): Theme => (prefersDark.matches ? 'dark' : 'light');

/** A browser that blocks site data throws on any use of its storage. The choice then lasts for this page only. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

const system = signal(preferred());
prefersDark.addEventListener('change', () => {
  system.value = preferred();
});

const stored = withStorage((storage) => storage.getItem(STORAGE_KEY));
const chosen = signal<Theme | undefined>(stored === 'light' || stored === 'dark' ? stored : undefined);

export const theme = computed(() => chosen.value ?? system.value);
theme.subscribe((name) => {
  document.documentElement.dataset.theme = name;
});

/** Switching back to the system's theme follows the system again. */
export function toggleTheme(): void {
  const next = theme.value === 'dark' ? 'light' : 'dark';
  chosen.value = next === system.value ? undefined : next;
  withStorage((storage) => (chosen.value ? storage.setItem(STORAGE_KEY, next) : storage.removeItem(STORAGE_KEY)));
}

/** A colour of the style sheet, for drawing on a canvas. */
export function themeColor(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}
