// Tells the code page of a file that is not Unicode, by whether its words are spelt as some language spells them.
import iconv from "iconv-lite";

type Test = (word: string) => boolean;

/** The share of words that must look right: any list of names has a few foreign ones. */
const ENOUGH = 0.9;
const WESTERN = "windows-1252";
const SIGNS = /[\u00a0€£¥§©®°±²³µ·«»¼½×№™–—‘’‚“”„…•¡¿ºª´\u3000-\u3003\u300c-\u300f\uff01-\uff1f]/gu;
const isAscii = (text: string): boolean => !/[^\0-\x7f]/.test(text);

/** Each language is its letters beyond ASCII. `never` has the places where they do not stand. */
function latin(languages: readonly string[], never = /$^/): Test {
  const alphabets = languages.map((letters) => new RegExp(`^[a-z${letters}]+$`));
  return (word) => {
    const lower = word.replaceAll("İ", "i").toLowerCase();
    const isLatin = word.length < 3 || /[a-z]/.test(lower);
    const isMisplaced = word.length > 1 && never.test(lower);
    return isLatin && !/[^a-z]{4}/.test(lower) && !isMisplaced && alphabets.some((test) => test.test(lower));
  };
}

const script =
  (whole: RegExp, never = /$^/): Test =>
  (word) =>
    whole.test(word.toLowerCase()) && !never.test(word.toLowerCase());

/** Almost any two bytes are some character in these, so only the commonly used ranges count. */
const doubleByte =
  (encoding: string, common: RegExp): Test =>
  (word) =>
    word.length > 1 && common.test(iconv.encode(word, encoding).toString("hex"));

const isGreek = script(/^[ά-ώΐ]+$/, /ς.|σ$|[άέήίόύώ].*[άέήίόύώ]|^[^αεηιουωάέήίόύώ]{3}[^αεηιουωάέήίόύώ]/);

const PAGES: Readonly<Record<string, Test>> = {
  [WESTERN]: latin(
    ["àâçéèêëîïôœùûü", "äöüßé", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "àçèéíïòóú", "åæøé", "åäöé"],
    /ñ(?![aeiouáéíóú])|õ(?!e)|ã(?![oes]|$)|[ìò]\B.|^è.|è[aeiou]|[aeo]è|[^o]ù.|î(?![clmnpt])|â(?![bcfglmnprt])|^ï|[^aeiou]ï|iæ$|ø[ií]|^ê[^t]|ê$(?<!c.)/,
  ),
  "windows-1250": latin(
    ["áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ", "äöüß"],
    /ń[aeiou]|.î(?![mn])|đ(?![aeiou])/,
  ),
  "windows-1254": latin(["âçğıîöşûü"], /^ğ|[^aeıioöuüâ]ğ/),
  "windows-1257": latin(["ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"]),
  "windows-1251": script(
    /^(?:[а-яё]+|[а-щьюяєіїґ]+|[а-яёіў]+|[а-шђјљњћџѓќѕ]+)$/,
    /^[ьъы].|[аеиоуыэюя][ьъы]|[бвгджзклмнпрстфхцчшщ](?:й(?!о)|[бвгджзклмнпстфхцчшщ]{4})/,
  ),
  // Greek in small letters marks the stress of every longer word.
  "windows-1253": (word) => isGreek(word) && (word.length < 5 || /[άέήίόύώ]|^\P{Ll}+$|^[ΆΈΉΊΌΎΏ]/u.test(word)),
  "windows-1255": script(/^[א-ת]+$/, /[ךםןףץ].|[כמנצ]$/),
  "windows-1256": script(/^[ء-ي]+$/, /[ةى]./),
  gbk: doubleByte("gbk", /^(?:(?:[bc].|d[0-7])[a-f].)+$/),
  "euc-kr": doubleByte("euc-kr", /^(?:(?:b.|c[0-8])[a-f].)+$/),
  shift_jis: doubleByte("shift_jis", /^(?:(?:8[1-389a-f]|9[0-8])..)+$/),
};

/** A sign may stand beside a word and not inside it, and a capital does not follow a small letter. */
function looksRight(word: string, test: Test): boolean {
  if (/\p{L}[£¥§©®°±²³µ¼½¡¿ºª]\p{L}|^[£¥¡¼½]\p{Ll}|\p{Ll}[£¥±¼½¡¿]|\p{Ll}{2}[³º]/u.test(word)) return false;
  const parts = word.split(SIGNS).filter((part) => !isAscii(part));
  return parts.every((part) => !/\p{Ll}(?![A-Z])\p{Lu}|\p{Lu}{2}(?!ß)\p{Ll}/u.test(part) && test(part));
}

export interface Reading {
  readonly encoding: string;
  /** The sample as this code page has it. */
  readonly words: readonly string[];
}

/** `sample` holds the file's words that are not ASCII. Without `sure`, `likely` has the best readings that differ. */
export function guessCodePage(sample: Buffer): { sure: string | undefined; likely: Reading[] } {
  const readings = Object.entries(PAGES).map(([encoding, test]) => {
    const pieces = iconv.decode(sample, encoding).split(/[\0-@[-`{-\x7f]+/);
    const words = pieces.filter((word) => !isAscii(word));
    const wrong = words.filter((word) => !looksRight(word, test));
    return { encoding, words, wrong, text: words.join(" "), share: 1 - wrong.length / words.length };
  });
  const textIn = (encoding: string): string => readings.find((other) => other.encoding === encoding)?.text ?? "";
  const likely = readings
    .toSorted((a, b) => b.share - a.share)
    .filter(({ text }, index, all) => all.findIndex((other) => other.text === text) === index);
  const [best, second] = likely as [(typeof likely)[0], (typeof likely)[0]?];
  // The Western page is by far the commonest, so it wins a tie, and one odd letter does not rule it out.
  const oddLetters = readings[0]?.wrong.join("").replace(/[\0-\x7f]/g, "").length ?? 0;
  const standsAlone = best.share > (second?.share ?? 0) + (1 - ENOUGH) / 2 && oddLetters > 1;
  const isClear = best.text === textIn(WESTERN) || standsAlone;
  if (best.share >= ENOUGH && isClear) return { sure: best.text === textIn(WESTERN) ? WESTERN : best.encoding, likely };
  // Names of mixed origin fit no one language, but may use only letters that the Latin pages share.
  const western = textIn(WESTERN);
  const isShared = western === textIn("windows-1250") && western.split(" ").every((word) => /[a-z]{2}/i.test(word));
  return { sure: isShared && best.share < ENOUGH ? WESTERN : undefined, likely };
}
