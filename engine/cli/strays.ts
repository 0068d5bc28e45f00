// What a handler leaves behind, a rejected promise or a timer that throws, must harm no one else's request.
import { isFromHandler } from "../app/handlers/script.ts";
import type { Log } from "../core/log.ts";

export function surviveStrays(log: Log): void {
  process.on("unhandledRejection", (error) => log.error("a promise was rejected and nothing awaited it", error));
  process.on("uncaughtException", (error) => {
    log.error("an exception was thrown outside any request", error);
    // After a fault of any other origin, nothing is known of the state that the process is in.
    if (!isFromHandler(error)) process.exit(1);
  });
}
