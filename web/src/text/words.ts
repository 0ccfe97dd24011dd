export const count = (amount: number, one: string, many = `${one}s`) =>
  `${amount.toLocaleString("en")} ${amount === 1 ? one : many}`;

export const capital = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

const openingWord = /^(an?|another|every|give|it|its|no|none|nothing|only|that|the|there|this|too|waits?|you|your) /;

/** Capitalises a server's message, unless it may begin with a name such as a login. */
export const sentence = (text: string) => (openingWord.test(text) ? capital(text) : text);

/** "pull_request" as "Pull request". */
export const spoken = (name: string) => capital(name.replaceAll("_", " "));

export function size(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return `${(bytes / 1000 ** power).toFixed(power === 0 ? 0 : 1)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

export function fromBase64(data: string): string {
  const binary = atob(data);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return decoder.decode(bytes);
}

const decoder = new TextDecoder();

/** Quotes text as one word for a POSIX shell. */
export const shellWord = (text: string) =>
  /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
