// `store.download`: the file in one field of a row, for a caller who may read both.
import { NotFoundError, ValidationError } from "../../core/errors.ts";
import { choices } from "../../core/params.ts";
import { missingRow, parseKey } from "../keys.ts";
import { fetchOne, select } from "../rows.ts";
import { sniff } from "../upload.ts";
import { KEY, type StoreMethod } from "./store-method.ts";

export interface DownloadParams {
  readonly index?: number;
  readonly thumb?: boolean;
}

export interface DownloadResult {
  readonly name: string;
  /** Told from the bytes: an image, a PDF, or else application/octet-stream. */
  readonly contentType: string;
  readonly size: number;
  /** In base64. */
  readonly content: string;
}

export const download: StoreMethod<DownloadParams & { key: unknown; field: string }> = {
  title: "Download a file",
  description:
    "Returns the file in a row's file, image or binary field as { name, contentType, size, content }, in base64.",
  params: {
    key: KEY,
    field: { description: "The field's name.", type: "string" },
    index: { description: "Which of several files, from 0.", type: "integer", minimum: 0, optional: true },
    thumb: { description: "The thumbnail, where there is one.", type: "boolean", optional: true },
  },
  actions: () => ["download", "info", "edit"],

  async run(view, { index = 0, thumb = false, ...params }): Promise<DownloadResult> {
    const { t } = view;
    const [key, field] = [parseKey(view, params.key), view.field(params.field, "field")];
    if (!field.download) {
      const names = view.fields.filter((other) => other.download).map(({ name }) => name);
      throw new ValidationError({ field: `${t('"%s" holds no file.', field.name)} ${choices(t, "", names)}` });
    }
    const { columns, toRow } = select(view, [field]);
    const stored = await fetchOne(view, columns, key, view.reach);
    if (!stored) throw missingRow(view, key);
    const file = await field.download(view, key, toRow(stored)[field.name], { index, thumb });
    if (!file) throw new NotFoundError(t("There is no such file"));
    const { name, bytes } = file;
    return { name, contentType: sniff(bytes).contentType, size: bytes.length, content: bytes.toString("base64") };
  },
};
