// Seeded random input. FESTI_FUZZ_SEED and FESTI_FUZZ_ROUNDS choose another seed, and how many times as many cases.

const SEED = Number(process.env.FESTI_FUZZ_SEED ?? 1);
const ROUNDS = Number(process.env.FESTI_FUZZ_ROUNDS ?? 1);

/** Pieces that have a meaning to SQL, a URL, a parser or an encoding. */
const PIECES = [
  ..."'\"`\\%_?:;,.-+/*#$&=()[]{}<>~|^!@ \t\n\0",
  ...[
    "--",
    "/*",
    "' OR '1'='1",
    "'; DROP TABLE things; --",
    "$1",
    "$$",
    ":id",
    "S%auth_id%",
    "%00",
    "%zz",
    "..",
    "${a}",
  ],
  ...["a", "Z", "é", "ß", "İ", "я", "漢", "😀", "\ud800", "\u202e", "\ufeff", "__proto__", "null", "true", "NaN"],
  ...["0", "1", "7", "007", "1e3", "1e999", "0.1", "9007199254740993", "99999999999999999999999", "2147483648"],
  ...["2026-02-30", "2024-02-29", "0000-00-00", "9999-12-31", "0001-01-01", "23:59:59", "24:00", "T", "Z", "+14:00"],
];
const NUMBERS = [0, -0, 1, -1, 2, 0.1, 1e-7, 1e21, 1e308, 5e-324, 2 ** 31, -(2 ** 31) - 1, 2 ** 53, 2 ** 63];

/** Mulberry32. */
export function randomFrom(seed) {
  let state = seed >>> 0;
  function fraction() {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const below = (count) => Math.floor(fraction() * count);
  const pick = (items) => items[below(items.length)];
  const several = (most, make) => Array.from({ length: below(most + 1) }, make);
  const text = () => pick(PIECES) + several(3, () => pick(PIECES)).join("");
  const scalar = () =>
    pick([text, text, () => pick(PIECES), () => pick(NUMBERS), () => pick([true, false, null, ""])])();
  const json = (depth = 2) =>
    depth === 0 || below(3) > 0
      ? scalar()
      : pick([
          () => several(3, () => json(depth - 1)),
          () => Object.fromEntries(several(3, () => [text(), json(depth - 1)])),
        ])();
  /** The text with a few pieces put in, taken out or doubled. */
  function mutate(original) {
    let result = original;
    for (let edits = 1 + below(3); edits > 0; edits--) {
      const [at, length] = [below(result.length + 1), below(6)];
      const middle = pick(["", pick(PIECES), result.slice(at, at + length).repeat(2)]);
      result = result.slice(0, at) + middle + result.slice(at + length);
    }
    return result;
  }
  return { below, pick, several, text, scalar, json, mutate };
}

/** Runs `check` on `count` cases of `make`. A failure names the input and the seed that brings it back. */
export async function forAll(count, make, check) {
  const random = randomFrom(SEED);
  for (let index = 0; index < count * ROUNDS; index++) {
    const input = make(random);
    try {
      await check(input);
    } catch (error) {
      const message = `with FESTI_FUZZ_SEED=${SEED}, case ${index}: ${JSON.stringify(input)?.slice(0, 2000)}\n${error.message}`;
      throw new Error(message, { cause: error });
    }
  }
}
