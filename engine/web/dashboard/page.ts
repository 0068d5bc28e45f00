// A dashboard: the widgets that this viewer may see.
import { storePath } from "../../app/menu.ts";
import type { Dashboard, Widget } from "../../app/routes.ts";
import type { Values } from "../../core/params.ts";
import { expandPlaceholders, lookupIn } from "../../store/placeholders.ts";
import type { Content } from "../layout.ts";
import { unlessRefused } from "../store/relations.ts";
import { Screen } from "../store/screen.ts";
import type { Visit } from "../visit.ts";
import { WIDGETS } from "./widgets.ts";

/** With the viewer's attributes for its `S%name%`. One that has no value makes it match no row. */
function filledIn(filter: Values = {}, { caller }: Visit): Values {
  const lookup = lookupIn(caller.user, {}, () => ({}));
  let isWhole = true;
  const filled = JSON.parse(JSON.stringify(filter), (_, value: unknown) => {
    const own = typeof value === "string" ? expandPlaceholders(value, lookup) : value;
    isWhole &&= own !== undefined;
    return own;
  });
  return isWhole ? filled : { or: [] };
}

async function widgetOf(visit: Visit, widget: Widget) {
  const { type, store, caption, days, width = type === "number" ? 1 : 2 } = widget;
  const screen = await Screen.open(visit, store.id, { isGuest: true });
  const about = { type, width, days, path: storePath(store), caption: visit.caller.t(caption) };
  return { ...about, ...(await WIDGETS[type](screen, { ...widget, filter: filledIn(widget.filter, visit) })) };
}

export async function dashboardPage(visit: Visit, plugin: string, { caption, widgets }: Dashboard): Promise<Content> {
  const title = visit.caller.t(caption);
  visit.page.response.title = title;
  // A widget was checked at load, so it is refused only where it names what the viewer may not read.
  const shown = await Promise.all(widgets.map((widget) => widgetOf(visit, widget).catch(unlessRefused)));
  return { plugin, template: "dashboard/page.njk", values: { title, widgets: shown.filter(Boolean) } };
}
