#!/usr/bin/env node
// The `festi` command. A checkout, or an install that ran no scripts, is built here first.
import { buildIfStale } from "../scripts/build.js";

await buildIfStale();
const { main } = await import("../dist/cli/main.js");
await main(process.argv.slice(2));
