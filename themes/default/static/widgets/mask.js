// Guides typing by a field's `mask`: 9 is a digit, a a letter, * either, and a backslash makes the next sign plain.
import "../vendor/imask.js";

const SIGNS = { 9: /\d/, a: /\p{L}/u, "*": /[\p{L}\d]/u };

export default function mask(input) {
  const tokens = input.dataset.mask.match(/\\?./gu);
  const plain = (token) => [...token].at(-1);
  const options = {
    mask: tokens.map((token) => (SIGNS[token] ? token : `\\${plain(token)}`)).join(""),
    definitions: SIGNS,
  };
  input.placeholder = tokens.map((token) => (SIGNS[token] ? "_" : plain(token))).join("");
  let guide;

  // A stored value that does not fit would be cut to fit, so it is left alone until it is typed anew.
  function start() {
    if (!guide && globalThis.IMask.pipe(input.value, options) === input.value) guide = globalThis.IMask(input, options);
  }

  input.addEventListener("input", start);
  start();
  return () => guide?.destroy();
}
