// What can be wrong with a file, and which option would settle it.
import type { Translator } from "../core/translator.ts";
import { ValueError } from "../database/errors.ts";

/** Each face has its own words for these. */
export type Setting = "encoding" | "sheet" | "headerRow" | "decimal" | "dates" | "yearsFrom" | "map";

export interface Problem {
  /** As a spreadsheet numbers it. In JSON, the object's place in the list. */
  readonly row?: number;
  /** As the header names it. */
  readonly column?: string;
  readonly message: string;
  readonly setting?: Setting;
  /** The values of that setting to choose from, where only the file tells them. */
  readonly choices?: readonly string[];
}

/** Something that can be read in more than one way, or not in the way that was asked for. */
export class Doubt extends ValueError {
  readonly setting: Setting;
  choices: readonly string[] | undefined;

  constructor(setting: Setting, template: string, ...args: readonly unknown[]) {
    super(template, ...args);
    this.setting = setting;
  }

  among(choices: readonly string[]): this {
    this.choices = choices;
    return this;
  }
}

export const problemOf = (t: Translator, error: ValueError): Problem => ({
  message: t(error.message, ...error.args),
  ...(error instanceof Doubt && { setting: error.setting, choices: error.choices }),
});

const MOST_QUOTED = 60;

/** A cell's text at a length that suits a message. */
export const excerpt = (text: string): string => (text.length > MOST_QUOTED ? `${text.slice(0, MOST_QUOTED)}…` : text);
