// `datetime`: a date, a time or both, as its column has it. A text column takes a date, or a date and time.
import { isDate, parseDatetime, utcDatetime } from "../../database/dates.ts";
import { ValueError } from "../../database/errors.ts";
import { isTemporal } from "../../database/values.ts";
import type { FieldType } from "./field-type.ts";

export const datetime: FieldType = {
  keys: ["html5", "time"],
  kind: "datetime",
  newColumn: ({ time }) => ({ type: time === false ? "date" : "datetime" }),
  fits: (column) => isTemporal(column) || column.kind === "text" || column.kind === "other",
  compile({ definition: { time, default: given }, column, isStored, storable, refuse }) {
    if (isStored && column.kind === (time ? "date" : time === false && "time"))
      refuse("time", `column "${column.name}" is ${column.type}, which says otherwise`);
    const isDay = column.kind === "date" || time === false;
    function parse(input: unknown) {
      const value = storable(
        isTemporal(column) || (isDate(input) && !time) ? input : parseDatetime(input, { kind: "datetime" }),
      );
      if (time === false && /[1-9]/.test(String(value).slice(10)))
        throw new ValueError("Must be a date, such as 2026-03-31");
      return !isStored && time === false ? String(value).slice(0, 10) : value;
    }
    const now = (): string => {
      const [date = "", clock = ""] = utcDatetime().split(" ");
      return column.kind === "time" ? clock : isDay || given === "today" ? date : `${date} ${clock}`;
    };
    const isFresh = given === "now" || given === "today";
    return { holds: "moment", parse, freshDefault: isFresh ? () => parse(now()) : undefined };
  },
};
