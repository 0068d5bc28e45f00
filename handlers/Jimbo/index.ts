// The system plugin's handlers. They use nothing but what any plugin can.
export * from "./accounts.ts";
export * from "./definitions.ts";
export * from "./grants.ts";
export * from "./home.ts";
export * from "./own-account.ts";
export * from "./own-codes.ts";
export * from "./roles.ts";
export * from "./sessions.ts";
export * from "./settings.ts";
