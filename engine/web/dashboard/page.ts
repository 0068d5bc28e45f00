// A dashboard: the widgets that this viewer may see.
import { storePath } from "../../app/menu.ts";
import type { Dashboard, Widget } from "../../app/routes.ts";
import { FestiError } from "../../core/errors.ts";
import type { Content } from "../layout.ts";
import { Screen } from "../store/screen.ts";
import type { Visit } from "../visit.ts";
import { WIDGETS } from "./widgets.ts";

/** A widget was checked at load, so it is `invalid` only where it names a field that the viewer may not read. */
const REFUSALS = ["unauthenticated", "forbidden", "not_found", "invalid"];

async function widgetOf(visit: Visit, widget: Widget) {
  const { type, store, caption, days, width = type === "number" ? 1 : 2 } = widget;
  try {
    const path = storePath(store);
    const screen = await Screen.open(visit, store.id, path);
    return [{ type, width, days, path, caption: visit.caller.t(caption), ...(await WIDGETS[type](screen, widget)) }];
  } catch (error) {
    if (error instanceof FestiError && REFUSALS.includes(error.code)) return [];
    throw error;
  }
}

export async function dashboardPage(visit: Visit, plugin: string, { caption, widgets }: Dashboard): Promise<Content> {
  const title = visit.caller.t(caption);
  visit.page.response.title = title;
  const shown = await Promise.all(widgets.map((widget) => widgetOf(visit, widget)));
  return { plugin, template: "dashboard/page.njk", values: { title, widgets: shown.flat() } };
}
