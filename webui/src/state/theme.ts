import { effect, signal } from "@preact/signals";

const THEME_KEY = "byway.theme";
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

function wanted(): string {
  return localStorage.getItem(THEME_KEY) ?? (systemIsDark.matches ? "dark" : "light");
}

/** The system's, until the user chooses. */
export const theme = signal(wanted());

systemIsDark.addEventListener("change", () => {
  theme.value = wanted();
});
effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

export function switchTheme() {
  localStorage.setItem(THEME_KEY, theme.value === "dark" ? "light" : "dark");
  theme.value = wanted();
}
