/** The labels of a form's controls and field sets, by their names. */
export function labelsOf(form: HTMLFormElement): Map<string, string> {
  const labels = new Map<string, string>();
  for (const control of form.querySelectorAll<HTMLInputElement | HTMLFieldSetElement>("[name]")) {
    const caption = control instanceof HTMLFieldSetElement ? control.querySelector("legend") : control.labels?.[0];
    // A checkbox's label also holds its hint.
    const text = (caption?.querySelector("span") ?? caption)?.firstChild?.textContent;
    if (text && !labels.has(control.name)) labels.set(control.name, text);
  }

  return labels;
}

const member = String.raw`[a-z_]+(?:\[\d+\])?(?:\.[a-z_]+)*`;
const leadingMember = new RegExp(`^(?:"(${member})"|(${member})(?=:))`);
const unreadableMember = new RegExp(String.raw`^the body is not the JSON expected, at \$\.(${member}).*`);
const snakeCaseMember = /(?<=^|\s)("?)([a-z]+(?:_[a-z]+)+)\1(?=$|[\s,;:])/g;

/** Replaces the API's member names in a server's message with the labels that the user sees. */
export function withLabels(message: string, labels: Map<string, string>): string {
  function labelOf(path: string): string | undefined {
    const [, row, rest = ""] = /^(\w+\[\d+\])\.?(.*)/.exec(path) ?? [];
    if (!row || !labels.has(row)) return labels.get(path);
    const field = [...labels].find(([name]) => name.startsWith(`${row.split("[")[0]}.`) && name.endsWith(`.${rest}`));
    return field ? `${labels.get(row)}, ${field[1]}` : labels.get(row);
  }

  return message
    .replace(unreadableMember, "$1: this value is not valid")
    .replace(leadingMember, (whole, quoted, bare) => labelOf(quoted ?? bare) ?? whole)
    .replace(snakeCaseMember, (whole, _, name) => (labels.has(name) ? `“${labels.get(name)}”` : whole));
}
