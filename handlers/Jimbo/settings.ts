// The screen for plugins' settings.
import type { Context, SaveEvent } from "festi";

export function settingRows(ctx: Context) {
  return ctx.project.settings().map((setting) => ({
    name: setting.name,
    caption: ctx.t(setting.caption),
    value: String(setting.value),
    default: String(setting.default),
  }));
}

export async function saveSetting(ctx: Context, event: SaveEvent) {
  await ctx.project.setSetting(String(event.key), event.values.value);
  event.isUpdated = true;
}
