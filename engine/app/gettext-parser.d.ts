// The part of gettext-parser that Festi uses. The package has no types of its own.
declare module "gettext-parser" {
  export interface Parsed {
    readonly headers?: Readonly<Record<string, string>>;
    /** By context, then by message. */
    readonly translations: Readonly<Record<string, Record<string, { msgstr: string[]; comments?: { flag?: string } }>>>;
  }
  export const po: { parse(source: string | Buffer): Parsed };
  export const mo: { parse(source: Buffer): Parsed | false };
}
