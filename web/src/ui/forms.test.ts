import { expect, test } from "vitest";
import { pickMembers } from "./FieldTracker";
import { withLabels } from "./fieldLabels";

test("only the named members of a body are picked, at any depth", () => {
  const body = { timeout: 5, visibility: "public", trusted: { network: true, volumes: false } };
  expect(pickMembers(body, ["timeout", "trusted.volumes"])).toEqual({ timeout: 5, trusted: { volumes: false } });
});

test.each([
  ['"config_file" must be a path', "Config path must be a path"],
  ["values[1].when: bad pattern", "Value 2: bad pattern"],
  ["values[1].secret_name: too long", "Value 2, Secret: too long"],
  ["an SSH address needs ssh_key", "an SSH address needs “SSH private key”"],
  ["the body is not the JSON expected, at $.config_file, line 1", "Config path: this value is not valid"],
  ['there is no branch "name"', 'there is no branch "name"'],
  ["acme/ssh_key is not empty", "acme/ssh_key is not empty"],
])("%s is shown with labels", (message, shown) => {
  const labels = {
    config_file: "Config path",
    name: "Name",
    ssh_key: "SSH private key",
    "values[1]": "Value 2",
    "values.7.secret_name": "Secret",
  };
  expect(withLabels(message, new Map(Object.entries(labels)))).toBe(shown);
});
