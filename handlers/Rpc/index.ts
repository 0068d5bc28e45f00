// The built-in RPC methods. They use nothing but what any plugin can.
export * from "./open-rpc.ts";
export * from "./pages.ts";
export * from "./site.ts";
