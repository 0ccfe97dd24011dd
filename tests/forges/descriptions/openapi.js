import { readFileSync } from "node:fs";
import { Description } from "./Description.js";

/** GitHub's own OpenAPI description, as far as some routes need it. `aliases` has the routes that it leaves out. */
export function gitHubDescription(routes, aliases) {
  const file = new URL("../node_modules/@octokit/openapi/generated/api.github.com.json", import.meta.url);
  const { paths, components } = JSON.parse(readFileSync(file, "utf8"));
  const schemas = {};

  /** As JSON Schema, in which nothing is nullable that has no type. It collects what is referred to. */
  function convert(node) {
    if (Array.isArray(node)) return node.map(convert);
    if (node === null || typeof node !== "object") return node;
    if (typeof node.$ref === "string") {
      const name = node.$ref.split("/").at(-1);
      if (!(name in schemas)) {
        schemas[name] = {};
        schemas[name] = convert(components.schemas[name]);
      }

      return { $ref: name };
    }

    const isKept = ([key]) => key !== "discriminator" && key !== "example" && (key !== "nullable" || node.type);
    const entries = Object.entries(node).filter(isKept);
    const schema = Object.fromEntries(entries.map(([key, value]) => [key === "oneOf" ? "anyOf" : key, convert(value)]));
    return node.nullable && node.enum ? { ...schema, enum: [...new Set([...node.enum, null])] } : schema;
  }

  function read(route) {
    const [method, path] = (aliases[route] ?? route).split(" ");
    const { parameters = [], requestBody, responses } = paths[path][method.toLowerCase()];
    const all = parameters.map((one) => (one.$ref ? components.parameters[one.$ref.split("/").at(-1)] : one));
    const json = (holder) => convert(holder?.content?.["application/json"].schema);
    return {
      query: Object.fromEntries(all.filter((one) => one.in === "query").map((one) => [one.name, convert(one.schema)])),
      body: json(requestBody),
      reply: json(responses[200] ?? responses[201]),
    };
  }

  const operations = Object.fromEntries(routes.map((route) => [route, read(route)]));
  return new Description(schemas, (route) => operations[route]);
}
