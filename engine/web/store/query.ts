// Writes the query of a link.

export type Pairs = readonly (readonly [string, string])[];

/** As URLSearchParams writes it, which is slow to make and needed only for text with other characters than these. */
const encoded = (text: string): string =>
  /^[\w.-]*$/.test(text) ? text : new URLSearchParams({ "": text }).toString().slice(1);

export const queryOf = (pairs: Pairs): string =>
  pairs.map(([name, value]) => `${encoded(name)}=${encoded(value)}`).join("&");
