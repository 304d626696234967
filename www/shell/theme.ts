import { effect, signal } from "@preact/signals";

const KEY = "gridwright-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

function remembered(): string | null {
  try {
    return localStorage.getItem(KEY);
  } catch {
    return null;
  }
}

function wantsDark(): boolean {
  return (remembered() ?? (system.matches ? "dark" : "light")) === "dark";
}

export const isDark = signal(wantsDark());

system.addEventListener("change", () => {
  isDark.value = wantsDark();
});
effect(() => {
  document.documentElement.dataset.theme = isDark.value ? "dark" : "light";
});

/** A choice that agrees with the system's is forgotten, so that the page follows the system again. */
export function toggleTheme(): void {
  isDark.value = !isDark.value;
  try {
    if (isDark.value === system.matches) localStorage.removeItem(KEY);
    else localStorage.setItem(KEY, isDark.value ? "dark" : "light");
  } catch {
    // With storage blocked, the choice lasts for this visit.
  }
}
