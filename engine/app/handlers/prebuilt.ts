// In dist/, scripts/build.js puts the built-in plugins' handlers here, so a project with none of its own needs no bundler.
// Run from its sources, the engine compiles them like any others.
import type { Exports } from "./script.ts";

export const PREBUILT: Readonly<Record<string, Exports>> = {};
