export const themes = { system: "System", light: "Light", dark: "Dark" };

const key = "mynah.theme";

export function storedTheme(): string {
  try {
    return localStorage.getItem(key) ?? "system";
  } catch {
    return "system";
  }
}

export function applyTheme(theme: string) {
  document.documentElement.dataset.theme = theme;
  try {
    localStorage.setItem(key, theme);
  } catch {
    // Where storage is forbidden, the choice lasts as long as the page.
  }
}
