import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Description } from "./Description.js";

const ts = createRequire(import.meta.url)("typescript");

/** Reads the types of gitea-js or forgejo-js, which are generated from those forges' Swagger descriptions. */
export function typingsDescription(name) {
  const text = readFileSync(new URL(`../node_modules/${name}/dist/index.d.ts`, import.meta.url), "utf8");
  const source = ts.createSourceFile("index.d.ts", text, ts.ScriptTarget.Latest);
  const schemas = {};
  const signatures = {};
  for (const node of source.statements) {
    if (ts.isInterfaceDeclaration(node) && !node.typeParameters) schemas[node.name.text] = objectOf(node);
    if (ts.isTypeAliasDeclaration(node)) schemas[node.name.text] = schemaOf(node.type);
    const groups = ts.isClassDeclaration(node) && node.name.text === "Api" ? node.members : [];
    for (const member of groups.flatMap((group) => group.type?.members ?? [])) {
      signatures[/@request (\w+):(\S+)/.exec(text.slice(member.pos, member.end)).slice(1).join(" ")] = member.type;
    }
  }

  const operations = {};
  return new Description(schemas, (route) => {
    operations[route] ??= signatures[route] && operationOf(signatures[route]);
    return operations[route];
  });
}

function operationOf({ parameters, type }) {
  const parameter = (...names) => parameters.find((one) => names.includes(one.name.text))?.type;
  const [query, body] = [parameter("query"), parameter("body", "data")];
  return {
    query: query ? schemaOf(query).properties : {},
    body: body && schemaOf(body),
    // It is Promise<HttpResponse<Reply, Error>>.
    reply: schemaOf(type.typeArguments[0].typeArguments[0]),
  };
}

/** Go sends null for a pointer that is not set, which Swagger does not say. */
function objectOf({ members }) {
  const named = members.filter(ts.isPropertySignature);
  return {
    type: "object",
    nullable: true,
    properties: Object.fromEntries(named.map((member) => [member.name.text, schemaOf(member.type)])),
    required: named.filter((member) => !member.questionToken).map((member) => member.name.text),
  };
}

function schemaOf(node) {
  if (ts.isArrayTypeNode(node)) return { type: "array", items: schemaOf(node.elementType) };
  if (ts.isTypeLiteralNode(node)) return objectOf(node);
  if (ts.isUnionTypeNode(node) && node.types.every(ts.isLiteralTypeNode)) {
    return { enum: node.types.map((one) => one.literal.text) };
  }

  if (ts.isTypeReferenceNode(node)) {
    const isMap = node.typeName.text === "Record";
    return isMap
      ? { type: "object", additionalProperties: schemaOf(node.typeArguments[1]) }
      : { $ref: node.typeName.text };
  }

  const keyword = ts.tokenToString(node.kind);
  return ["string", "number", "boolean"].includes(keyword) ? { type: keyword } : {};
}
