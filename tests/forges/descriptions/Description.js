import Ajv from "ajv";

/**
 * Holds requests and replies to a forge's published description. A stand-in states only the facts of a reply. Each
 * must be a member that the description has, and the rest is filled in from the description.
 */
export class Description {
  #ajv = new Ajv({ strict: false, validateFormats: false, validateSchema: false, code: { optimize: false } });
  #schemas;
  #find;

  /** `find` gives a route's `query` schemas by name, and the schemas of its `body` and `reply`. */
  constructor(schemas, find) {
    this.#schemas = schemas;
    this.#find = find;
    for (const [name, schema] of Object.entries(schemas)) this.#ajv.addSchema(schema, name);
  }

  operation(route) {
    const found = this.#find(route);
    if (!found) throw new Error(`the description has no ${route}`);
    return {
      checkRequest: (query, body) => {
        for (const [name, text] of Object.entries(query)) {
          const schema = found.query[name];
          if (!schema) throw new Error(`the description has no parameter "${name}"`);
          this.#check(schema, ["integer", "number"].includes(schema.type) ? Number(text) : text);
        }

        if (body !== undefined || found.body) {
          this.#check(found.body ?? false, body);
          this.#fill(found.body, body, "the body");
        }
      },
      reply: (facts) => this.#check(found.reply, this.#fill(found.reply, facts, "the reply")),
    };
  }

  /** For the parts of a hook. */
  shape(name, facts) {
    return this.#check(this.#schemas[name], this.#fill(this.#schemas[name], facts, name));
  }

  #check(schema, value) {
    if (!this.#ajv.validate(schema, value)) throw new Error(`${this.#ajv.errorsText()}: ${JSON.stringify(value)}`);
    return value;
  }

  #fill(schema, facts, place) {
    const choices = schema.oneOf ?? schema.anyOf;
    if (schema.$ref) return this.#fill(this.#schemas[schema.$ref], facts, place);
    if (facts === null || (facts === undefined && schema.nullable)) return null;
    if (choices && !schema.properties) return this.#fill(choices[0], facts, place);
    if (schema.items) return (facts ?? []).map((item) => this.#fill(schema.items, item, `${place}[]`));
    if (!schema.properties) {
      const blanks = { string: "", integer: 0, number: 0, boolean: false, object: {} };
      return facts ?? schema.enum?.[0] ?? blanks[schema.type];
    }

    const names = new Set([...Object.keys(facts ?? {}), ...(schema.required ?? [])]);
    return Object.fromEntries(
      [...names].map((name) => {
        if (!schema.properties[name]) throw new Error(`the description has no ${place}.${name}`);
        return [name, this.#fill(schema.properties[name], facts?.[name], `${place}.${name}`)];
      }),
    );
  }
}
