// Serves the themes' and the plugins' static files.
import type { Response } from "express";
import type { FoundStatic } from "../app/themes.ts";

export function sendStatic(response: Response, { file, isCurrent }: FoundStatic): void {
  const headers = {
    "Cache-Control": isCurrent ? "public, max-age=31536000, immutable" : "no-cache",
    "X-Content-Type-Options": "nosniff",
  };
  if ("css" in file) response.set(headers).type("css").end(file.css);
  else response.sendFile(file.path, { dotfiles: "allow", cacheControl: false, headers });
}
