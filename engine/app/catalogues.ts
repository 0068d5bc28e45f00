// Reads gettext catalogues, and gives each language its translator.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { mo, type Parsed, po } from "gettext-parser";
import { createTranslator, type Translation, type Translator } from "../core/translator.ts";
import { decodeText } from "../definitions/decode-text.ts";
import { PACKAGE_ROOT } from "../definitions/package-root.ts";
import { Place } from "../definitions/place.ts";
import type { Project } from "../definitions/read-project.ts";
import { quote, suggest } from "../definitions/suggest.ts";

/** `uk.po`, `pt_BR.mo`, or with a plugin's name in front as PHP Festi has them: `Shop_uk.mo`. */
const CATALOGUE = /^(?:[A-Z][\w-]*?_)?([a-z]{2,3}(?:[_-][A-Za-z\d]{2,8})?)\.(po|mo)$/;

function pluralRule(header = "plural=n != 1"): Translation["formFor"] {
  const expression = /plural\s*=([^;]*)/.exec(header)?.[1] ?? "";
  // C's expressions over n are JavaScript's too, and with these characters alone one can name nothing else.
  if (!/^[n\d\s?:()|&=!<>%+*/-]+$/.test(expression))
    throw new Error(`Plural-Forms has no formula that gettext knows: ${header}`);
  return new Function("n", `return Number(${expression});`) as Translation["formFor"];
}

function parseCatalogue(path: string): Parsed {
  const bytes = readFileSync(path);
  // A catalogue names its own encoding; only Unicode with a byte-order mark needs help.
  const parsed = path.endsWith(".mo") ? mo.parse(bytes) : po.parse((bytes[0] ?? 0) >= 0xef ? decodeText(bytes) : bytes);
  if (!parsed) throw new Error("it is not a compiled gettext catalogue");
  return parsed;
}

function readInto(messages: Map<string, Translation>, path: string): void {
  const { headers, translations } = parseCatalogue(path);
  const formFor = pluralRule(headers?.["Plural-Forms"]);
  for (const [message, { msgstr: forms, comments }] of Object.entries(translations[""] ?? {})) {
    if (message !== "" && forms.some(Boolean) && !comments?.flag?.includes("fuzzy"))
      messages.set(message, { forms, formFor });
  }
}

function nameOf(language: string): string {
  const name = new Intl.DisplayNames([language], { type: "language" }).of(language) ?? language;
  return name.replace(/^./u, (letter) => letter.toUpperCase());
}

export class Catalogues {
  readonly #paths = new Map<string, string[]>([["en", []]]);
  readonly #translators = new Map<string, Translator>();
  readonly #fallback: string;

  /** A later catalogue wins: the engine's, the plugins' in load order, the project's. */
  constructor({ dir, plugins, settings, reader: { files, problems } }: Project) {
    const engine = join(PACKAGE_ROOT, "locale");
    for (const folder of new Set([
      engine,
      ...plugins.map((plugin) => join(plugin.folder, "locale")),
      join(dir, "locale"),
    ])) {
      // Sorted, so that a .po comes after the .mo that was compiled from it.
      for (const file of files.list(folder).filter((name) => /\.[pm]o$/.test(name))) {
        const path = join(folder, file);
        files.track(path);
        try {
          const [language] = Intl.getCanonicalLocales(CATALOGUE.exec(file)?.[1]?.replace("_", "-") ?? []);
          if (!language) throw new Error("its name is not a language's; name it like uk.po or pt_BR.po");
          if (folder !== engine) readInto(new Map(), path);
          this.#paths.set(language, [...(this.#paths.get(language) ?? []), path]);
        } catch (error) {
          const { message, lineNumber } = error as Error & { lineNumber?: number };
          problems.error(Place.ofFile(files.display(path), lineNumber), `cannot use this catalogue: ${message}`);
        }
      }
    }
    const wanted = settings?.value.language?.replace("_", "-") ?? "en";
    if (settings && !this.#paths.has(wanted)) {
      problems.error(
        settings.place.at("language"),
        `there is no catalogue locale/${wanted}.po for ${quote(wanted)}${suggest(wanted, this.#paths.keys())}`,
      );
    }
    this.#fallback = this.#paths.has(wanted) ? wanted : "en";
  }

  /** Each language's own name for itself, by code. */
  get languages(): Map<string, string> {
    return new Map([...this.#paths.keys()].map((language) => [language, nameOf(language)]));
  }

  translator(wanted?: string): Translator {
    const language = wanted !== undefined && this.#paths.has(wanted) ? wanted : this.#fallback;
    const known = this.#translators.get(language);
    if (known) return known;
    const messages = new Map<string, Translation>();
    // A region's catalogue needs only what differs from its language's.
    for (const code of new Set([language.replace(/-.*/, ""), language])) {
      for (const path of this.#paths.get(code) ?? []) readInto(messages, path);
    }
    const translator = createTranslator(language, messages);
    this.#translators.set(language, translator);
    return translator;
  }
}
