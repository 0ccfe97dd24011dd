/** Reads a preference from local storage. */
export function stored(name: string): string | null {
  try {
    return localStorage.getItem(`mynah.${name}`);
  } catch {
    return null;
  }
}

export function store(name: string, value: string) {
  try {
    localStorage.setItem(`mynah.${name}`, value);
  } catch {
    // Where storage is forbidden, the choice lasts as long as the page.
  }
}
