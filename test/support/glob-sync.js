// Preloaded for the conformance suite, which imports `fs.globSync` of Node.js 22 and never calls it when it tests a server.
import fs from "node:fs";
import { register } from "node:module";

const dataUrl = (source) => `data:text/javascript,${encodeURIComponent(source)}`;

const withGlob = dataUrl(`
  export * from "node:fs";
  export { default } from "node:fs";
  export function globSync() { throw new Error("fs.globSync needs Node.js 22"); }`);

if (!fs.globSync) {
  register(
    dataUrl(`export const resolve = (name, context, next) =>
      name === "fs" && context.parentURL.includes("/conformance/dist/") ? next(${JSON.stringify(withGlob)}) : next(name, context);`),
  );
}
