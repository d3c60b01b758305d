// Types of the host, named so that users can compile with neither the DOM's library nor Node's types.

/** The host's class of that name, where the compiler knows it, and otherwise what is used of it. */
type HostClass<Name extends string, Otherwise> =
  typeof globalThis extends Record<Name, { prototype: infer Instance }> ? Instance : Otherwise;

/** An `AbortSignal`. It is written so that the types compile without those of the DOM or of Node. */
export type HostSignal = HostClass<"AbortSignal", { readonly aborted: boolean; readonly reason: unknown }>;
/** A `URL`, written in the same way as `HostSignal`. */
export type HostUrl = HostClass<"URL", { readonly href: string }>;
