// The formats of an export, each named as its action is.

export const FORMATS = {
  csv: { contentType: "text/csv; charset=utf-8", load: () => import("./write/csv.ts") },
  xlsx: {
    contentType: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    load: () => import("./write/xlsx.ts"),
  },
  json: { contentType: "application/json; charset=utf-8", load: () => import("./write/json.ts") },
} as const;

export type Format = keyof typeof FORMATS;

export const isFormat = (name: string): name is Format => Object.hasOwn(FORMATS, name);
