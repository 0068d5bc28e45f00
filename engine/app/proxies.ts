// Which peers are proxies, whose X-Forwarded-* headers may be believed.
import express from "express";
import type { Project } from "../definitions/read-project.ts";

/** `hop` counts from 0, the peer itself. */
export type Trust = (address: string, hop: number) => boolean;

/** Express has the parser for addresses and subnets, and offers it only through a setting. */
export const trustOf = (setting: unknown): Trust => express().set("trust proxy", setting).get("trust proxy fn");

/** Undefined where the project leaves it open. */
export function compileTrust({ settings, reader }: Project): Trust | undefined {
  const setting = settings?.value.server?.trustProxy;
  if (!settings || setting === undefined) return undefined;
  const place = settings.place.at("server", "trustProxy");
  try {
    if (setting !== true)
      return trustOf(typeof setting === "string" && /^\d+$/.test(setting) ? Number(setting) : setting);
    reader.problems.error(place, "true would let anyone choose their address; name the proxies, or give their number");
  } catch (error) {
    reader.problems.error(place, `${(error as Error).message}; give addresses, subnets, or the number of proxies`);
  }
  return undefined;
}
