// `festi mcp`.
import { identify } from "../../app/call.ts";
import { Host } from "../../app/host.ts";
import { FestiError } from "../../core/errors.ts";
import { createLog } from "../../core/log.ts";
import { serveMcpOnStdio } from "../../mcp/stdio.ts";
import type { Command } from "../command.ts";
import { reserveStdout } from "../stdout.ts";
import { surviveStrays } from "../strays.ts";

export const commands: Record<string, Command> = {
  mcp: {
    usage: "[--watch] [--trace]",
    summary: "Serves MCP on stdio, as the owner of the token in FESTI_TOKEN. --trace logs every message.",
    options: { watch: { type: "boolean" }, trace: { type: "boolean" } },
    async run({ dir, flag }) {
      const output = reserveStdout();
      const log = createLog();
      surviveStrays(log);
      const host = await Host.start({ dir, watch: flag("watch"), trace: flag("trace"), log });
      const { environment, settings } = host.app.project;
      const token = environment.FESTI_TOKEN || undefined;
      if (!token && !settings?.value.mcp?.anonymous) {
        throw new FestiError("unauthenticated", 'FESTI_TOKEN is not set; "festi token create LOGIN" prints a token');
      }
      await identify(host.app, token, "mcp");
      await serveMcpOnStdio(host, token, output);
      return host.close().then(() => undefined);
    },
  },
};
