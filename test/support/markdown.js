// The parts of a manual page that tests can check.

const FENCE = /^```(\w*)\n(.*?)^```$/gms;

/** `path` is the file that a block's first line names, as a comment. */
export const codeBlocks = (markdown) =>
  [...markdown.matchAll(FENCE)].map(([, language, text]) => ({
    language,
    text,
    path: /^(?:#|\/\/) ([\w./-]+\.\w+)\n/.exec(text)?.[1],
  }));

export const proseOf = (markdown) => markdown.replace(FENCE, "");

/** As GitHub makes them from the headings. */
export const anchorsOf = (markdown) =>
  [...proseOf(markdown).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );
