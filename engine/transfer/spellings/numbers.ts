// Numbers as people write them, turned into plain digits without passing through a float.
import { later } from "../../core/translator.ts";
import { ValueError } from "../../database/errors.ts";
import { Doubt, excerpt } from "../problem.ts";

export type DecimalMark = "point" | "comma";

const CURRENCY = /^(?:[A-Z]{1,2}(?=\$))?\p{Sc}\s*|\s*\p{Sc}$/u;
/** What most files hold, and what needs no closer look. */
const PLAIN = /^-?\d+\.\d\d?$/;
const EXPONENT = /e[+-]?\d+$/i;
const SPREADSHEET_DIGITS = 15;

/** Groups of three, or India's twos before the last three. */
const shape = (group: string, mark: string): RegExp =>
  new RegExp(
    String.raw`^(?:\d*|[1-9]\d{0,2}(?:[${group} ']\d{3})+|[1-9]\d?(?:${group}\d\d)+${group}\d{3})(?:${mark}\d*)?$`,
  );
const SHAPES: Readonly<Record<DecimalMark, RegExp>> = { point: shape(",", "\\."), comma: shape("\\.", ",") };

function takeApart(text: string): { sign: string; body: string; exponent: string } {
  let rest = text.normalize("NFKC").replace(/[−–]/g, "-").replaceAll("’", "'").trim().replace(CURRENCY, "");
  const signed = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(rest);
  rest = (signed ? (signed[1] ?? signed[2] ?? signed[3] ?? "") : rest.replace(/^\+/, "")).trim().replace(CURRENCY, "");
  const exponent = EXPONENT.exec(rest)?.[0] ?? "";
  return { sign: signed ? "-" : "", body: rest.slice(0, rest.length - exponent.length), exponent };
}

/** What the text means under each mark that it can have. */
function readingsOf(text: string): Partial<Record<DecimalMark, string>> {
  const { sign, body, exponent } = takeApart(text);
  const read = (mark: DecimalMark, character: string): string | undefined => {
    const [whole = "", fraction] = body.split(character);
    // Nobody groups the digits before an exponent.
    if (!/\d/.test(body) || !SHAPES[mark].test(body) || (exponent && /\D/.test(whole))) return undefined;
    return `${sign}${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
  };
  return { point: read("point", "."), comma: read("comma", ",") };
}

/** The mark that this text proves, if it can be read in only one way. */
export function markShownBy(text: string): DecimalMark | undefined {
  if (PLAIN.test(text)) return "point";
  if (!/[.,]/.test(text) || text.length > 1000) return undefined;
  const { point, comma } = readingsOf(text);
  return point && !comma ? "point" : comma && !point ? "comma" : undefined;
}

/** A spreadsheet shows 1.23457E+15 for a long number, and saves just that. */
export function refuseShortened(digits: string): string {
  const [, fraction = "", power] = /^-?\d(?:\.(\d+))?E\+(\d\d)$/.exec(digits) ?? [];
  if (Number(power) >= 11 && fraction.length < Number(power)) throw shortened(digits);
  return digits;
}

const shortened = (text: string): ValueError =>
  new ValueError('A spreadsheet has cut the last digits off "%s"; format the column as text and enter it again', text);

/** A workbook's number, without the binary noise beyond the digits that a spreadsheet keeps. */
export function spreadsheetNumber(text: string): string {
  const rounded = Number(Number(text).toPrecision(SPREADSHEET_DIGITS));
  if (Math.abs(rounded) < 10 ** SPREADSHEET_DIGITS) return String(rounded);
  // Digits beyond the fifteenth show that some other program has written the number in full.
  if (/^-?\d{15}\d*[1-9]0*$/.test(text)) return text;
  throw shortened(text);
}

export interface NumberHabits {
  /** Given as an option, so no cell may contradict it. */
  readonly told: DecimalMark | undefined;
  /** Shown by other cells. It settles only what a cell leaves open. */
  readonly seen: DecimalMark | undefined;
  /** The one that goes with the file's delimiter. */
  readonly usual: DecimalMark | undefined;
  readonly isWhole: boolean;
}

/** Text that is no number comes back as it is, for the field to refuse. */
export function readNumber(text: string, { told, seen, usual, isWhole }: NumberHabits): string {
  if (/^-?\d+$/.test(text) || (told !== "comma" && PLAIN.test(text)) || text.length > 1000) return text;
  const readings = readingsOf(text);
  const { point, comma } = readings;
  if (!point && !comma) return text;
  if (told) {
    const reading = readings[told];
    if (reading) return reading;
    throw new Doubt("decimal", later('"%s" does not have the decimal mark that was chosen.'), excerpt(text));
  }
  if (!point || !comma || point === comma) return (point ?? comma) as string;
  if (seen) return readings[seen] as string;
  // Between commas, 1.234 is what any program writes for a fraction; and a whole number has no decimals to mark.
  const isUsualMark = usual === (text.includes(",") ? "comma" : "point");
  if (usual && (isWhole ? !isUsualMark : isUsualMark && usual === "point")) return readings[usual] as string;
  throw new Doubt("decimal", later('"%s" can mean %s or %s.'), text, point, comma);
}
