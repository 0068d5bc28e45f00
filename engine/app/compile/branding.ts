// Turns the project's `logo` and `accent` into static files, since a page may hold no style of its own.
import { extname, resolve } from "node:path";
import type { Project } from "../../definitions/read-project.ts";
import { quote } from "../../definitions/suggest.ts";
import type { Layer, StaticFile } from "../themes.ts";

/** The luminance at which black and white text have the same contrast, which is 4.58 and so passes WCAG's AA. */
const EVEN_LUMINANCE = 0.179;

function textColourOn(colour: string): string {
  const [red = 0, green = 0, blue = 0] = [...Buffer.from(colour.slice(1), "hex")].map((byte) =>
    byte <= 10 ? byte / 3294.6 : ((byte / 255 + 0.055) / 1.055) ** 2.4,
  );
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > EVEN_LUMINANCE ? "#000" : "#fff";
}

export const logoName = (logo: string): string => `project/logo${extname(logo)}`;

export function brandingLayer({ dir, settings, reader: { files, problems } }: Project): Layer {
  const { accent, logo } = settings?.value ?? {};
  const statics = new Map<string, StaticFile>();
  if (accent) {
    const css = `:root { --accent: ${accent}; --on-accent: ${textColourOn(accent)}; }\n`;
    statics.set("project/accent.css", { css, stamp: css });
  }
  if (logo && settings) {
    const path = resolve(dir, logo);
    if (files.exists(path) && !files.isFolder(path)) statics.set(logoName(logo), { path, stamp: files.track(path) });
    else problems.error(settings.place.at("logo"), `there is no file ${quote(logo)} in the project's folder`);
  }
  return { templates: new Map(), statics };
}
