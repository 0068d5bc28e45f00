// The store events that only pages fire, each with its data. A listener changes the event in place.
import type { Html } from "../../core/html.ts";
import type { Values } from "../../core/params.ts";
import type { Key } from "../../store/keys.ts";
import type { Row } from "../../store/rows.ts";

/** Text is escaped. */
type Markup = Html | string;

/** One line of a form. */
export interface FormItem {
  name: string;
  caption: string;
  section?: string;
  hint?: string;
  disclaimer?: string;
  /** The control, or with `content` a value that only shows. */
  input?: Markup;
  content?: Markup;
}

interface Frontend {
  readonly name: string;
  readonly data: Values;
  /** The row that the page is about. */
  readonly key: Key | null;
  /** What the script gets back. */
  result: unknown;
}

export interface PageEvents {
  loadListData: { rows: Row[]; fields: string[] };
  prepareListItem: { readonly field: string; readonly row: Row; value: unknown };
  fetchList: { content: Markup };
  fetchListCellValueWithLink: {
    readonly field: string;
    readonly row: Row;
    value: Markup;
    url: string | undefined;
    target: string;
  };
  fetchFieldFilter: {
    readonly field: string;
    readonly values: readonly string[];
    options: { value: unknown; label: string }[] | undefined;
    content: Markup | undefined;
  };
  actionItems: { readonly action: string; readonly values: Values; items: FormItem[] };
  fetchForm: {
    readonly action: string;
    readonly values: Values;
    items: FormItem[];
    sections: { name: string; caption: string }[];
    info: { caption: string; button: string };
    template: string;
    appendContent: Markup;
  };
  getEditView: { readonly field: string; readonly value: unknown; readonly row: Row; content: Markup | undefined };
  frontendEvent: Frontend;
  wizardStepChange: Frontend;
}
