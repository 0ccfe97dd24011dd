import { store, stored } from "../ui/stored";

export const themes = { system: "System", light: "Light", dark: "Dark" };

export const storedTheme = () => stored("theme") ?? "system";

export function applyTheme(theme: string) {
  document.documentElement.dataset.theme = theme;
  store("theme", theme);
}
