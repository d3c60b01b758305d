// Types of the host, named so that users can compile with neither the DOM's library nor Node's types.

/** The host's class of that name, where the compiler knows it, and otherwise what is used of it. */
type HostClass<Name extends string, Otherwise> =
  typeof globalThis extends Record<Name, { prototype: infer Instance }> ? Instance : Otherwise;

export type HostSignal = HostClass<"AbortSignal", { readonly aborted: boolean; readonly reason: unknown }>;
export type HostUrl = HostClass<"URL", { readonly href: string }>;
