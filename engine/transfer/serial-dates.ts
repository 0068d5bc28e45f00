// Spreadsheets keep a moment as the days since the end of 1899.

const DAY_MS = 86_400_000;
const ZERO = Date.UTC(1899, 11, 30);
/** Excel believes in 29 February 1900, so programs disagree on every day before this one. */
const FIRST_SURE = 61;
const LAST = 2_958_465;

export const DAYS_TO_1904 = 1462;

/** Undefined for what a spreadsheet could not give back exactly. */
export function toSerial(moment: string): number | undefined {
  const [, date, time = "00:00:00"] = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d))?$/.exec(moment) ?? [];
  const serial = (Date.parse(`${date}T${time}Z`) - ZERO) / DAY_MS;
  return serial >= FIRST_SURE && fromSerial(serial)?.startsWith(moment) ? serial : undefined;
}

/** `YYYY-MM-DD HH:MM:SS`, with milliseconds where there are any. */
export function fromSerial(serial: number): string | undefined {
  if (!(serial >= 0 && serial < LAST + 1)) return undefined;
  const time = ZERO + Math.round((serial < FIRST_SURE - 1 ? serial + 1 : serial) * DAY_MS);
  return new Date(time)
    .toISOString()
    .replace("T", " ")
    .replace(/(\.000)?Z$/, "");
}
