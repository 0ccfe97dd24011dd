// Lets the compiler check a URL such as `/api/repos/${id}/cron` against the server's description, and infer its bodies.
import type { paths } from "./schema";

export type Method = "get" | "post" | "put" | "patch" | "delete";

/** The type of text that has been escaped for a path. Unescaped text does not compile. */
export type Segment = "{segment}";

export const segment = (text: string) => encodeURIComponent(text) as Segment;

/** For a route that takes a whole path, such as "acme/shop". */
export const segments = (path: string) => path.split("/").map(segment).join("/") as Segment;

type Filled<Path> = Path extends `${infer Before}{${infer Name}}${infer After}`
  ? `${Before}${Name extends `${string}_id` | "pipeline_number" ? number : Segment}${Filled<After>}`
  : Path;

type PathWith<M extends Method> = { [P in keyof paths]: paths[P] extends Record<M, object> ? P : never }[keyof paths];

export type Url<M extends Method> = Filled<PathWith<M>>;

type Operation<M extends Method, U> = U extends string
  ? { [P in PathWith<M>]: U extends Filled<P> ? paths[P][M] : never }[PathWith<M>]
  : never;

type JsonOf<T> = T extends { content: { "application/json": infer Json } } ? Json : undefined;

type ReplyOf<O> = O extends { responses: infer R } ? JsonOf<R[keyof R & (200 | 201 | 204)]> : never;

export type Reply<M extends Method, U> = ReplyOf<Operation<M, U>>;

export type Body<M extends Method, U> =
  Operation<M, U> extends { requestBody?: infer B } ? JsonOf<NonNullable<B>> : never;
