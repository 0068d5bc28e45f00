// Renders a template for a visit, and puts content into the layout.
import { logoName } from "../app/compile/branding.ts";
import { Context } from "../app/context/context.ts";
import { type MenuItem, menuFor } from "../app/menu.ts";
import { emit } from "../core/events.ts";
import { type Html, toMarkup, trusted } from "../core/html.ts";
import type { Values } from "../core/params.ts";
import { NOTICE_COOKIE, type Visit } from "./visit.ts";
import { failureOf, revisionOf } from "./watch.ts";

/** What a route gives for a page. The template renders first, so it can still set the title or add a script. */
export interface Content {
  readonly plugin: string;
  readonly template: string;
  readonly values: Values;
}

interface ShownItem extends MenuItem {
  readonly isCurrent: boolean;
  readonly items: ShownItem[] | undefined;
}

/** Notices that an earlier answer left for the page after its redirect. */
export function carriedNotices({ cookies }: Visit): string[] {
  try {
    return [JSON.parse(cookies[NOTICE_COOKIE] ?? "[]")].flat().map(String);
  } catch {
    return [];
  }
}

function markCurrent(items: readonly MenuItem[], visit: Visit, store: unknown): ShownItem[] {
  return items.map((item) => {
    const inner = item.items && markCurrent(item.items, visit, store);
    const isHere = item.url === visit.page.request.path || (item.store !== undefined && item.store === store);
    return { ...item, items: inner, isCurrent: inner?.some(({ isCurrent }) => isCurrent) ?? isHere };
  });
}

async function shellOf(visit: Visit, store: unknown, isBare: boolean): Promise<Values> {
  const { app, caller, page } = visit;
  const { user, t } = caller;
  const hasRoute = (path: string): boolean => app.routes.match(path, page.areas).length > 0;
  const { logo, accent } = app.project.settings?.value ?? {};
  const image = logo && app.themes.staticPath(page.theme, "", logoName(logo));
  return {
    name: app.name,
    icon: image,
    hasAccent: accent !== undefined,
    scheme: /^(light|dark)$/.exec(visit.cookies.festi_scheme ?? "")?.[0],
    revision: revisionOf(app),
    language: t.language,
    roleCaption: user && t(app.roles.get(user.role) ?? user.role),
    logo: await emit(caller, "theme.prepareLogo", { link: "/", logo: image, content: app.name }),
    menu: isBare ? [] : markCurrent(await menuFor(app, caller), visit, store),
    notices: [...carriedNotices(visit), ...page.response.notifications],
    failure: failureOf(visit),
    hasAccountPage: hasRoute("/account/"),
  };
}

export const render = ({ app, caller }: Visit, { plugin, template, values }: Content): Html =>
  new Context(app, caller, plugin).render(template, values);

/** A template that is a whole document, or extends the layout itself, is left as it is. */
export async function renderPage(visit: Visit, content: Content | Html | string, plugin: string): Promise<string> {
  const { response } = visit.page;
  const isTemplate = typeof content === "object" && "template" in content;
  const site = await shellOf(
    visit,
    isTemplate ? (content.values.store as Values | undefined)?.name : undefined,
    response.layout === false,
  );
  const body = toMarkup(
    isTemplate ? render(visit, { ...content, values: { ...content.values, site, response } }) : content,
  );
  if (response.layout === false || /^\s*<(!doctype|html)/i.test(body)) return body;
  return render(visit, { plugin, template: response.layout, values: { site, response, content: trusted(body) } }).val;
}
