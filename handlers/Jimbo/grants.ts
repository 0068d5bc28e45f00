// Grants to roles, as a store and as a matrix, and grants to single accounts.
import { type Context, type PageContext, type RemoveEvent, type SaveEvent, ValidationError } from "festi";
import { requireHolding, requireHoldingAccount } from "./standing.ts";

/** At half their numbers. */
const MASKS = ["none", "read", "write", "exec"] as const;

type Mask = (typeof MASKS)[number];

export async function grantRows(ctx: Context) {
  const stored = await ctx.db.select<{ role: string; section: string; mask: number }>("festi_role_grants");
  const roles = [...(await ctx.accounts.roles()).keys()].filter((role) => role !== "admin");
  return ctx.project.sections().flatMap(({ name: section, grants }) =>
    roles.map((role) => {
      const own = stored.find((grant) => grant.role === role && grant.section === section);
      return { role, section, declared: grants[role] ?? "none", mask: own ? MASKS[own.mask / 2] : null };
    }),
  );
}

/** Checked after the change as well as before it, and undone if it fails: taking a grant back can also raise access. */
export async function saveRoleGrant(ctx: Context, event: SaveEvent) {
  const { role, section } = event.key as { role: string; section: string };
  await requireHolding(ctx, { role });
  await ctx.accounts.grant({ role }, section, event.values.mask as Mask | null);
  await requireHolding(ctx, { role });
  event.isUpdated = true;
}

export async function savePersonalGrant(ctx: Context, event: SaveEvent | RemoveEvent) {
  const {
    account_id: id,
    section,
    mask,
  } = { ...event.row, ...("values" in event ? event.values : { mask: null }) } as Record<string, unknown>;
  if (
    event.action === "insert" &&
    (await ctx.db.select("festi_account_grants", { account_id: id, section })).length > 0
  ) {
    throw new ValidationError({ section: ctx.t("Another row has this value") });
  }
  await requireHoldingAccount(ctx, id);
  await ctx.accounts.grant(
    { id: Number(id) },
    String(section),
    mask === null ? null : (MASKS[Number(mask) / 2] ?? "none"),
  );
  await requireHoldingAccount(ctx, id);
  event.isUpdated = true;
}

export async function onDisplayMatrix(ctx: PageContext) {
  const { t } = ctx;
  const [rows, roles] = [await grantRows(ctx), await ctx.accounts.roles()];
  const captions = { none: t("None"), read: t("Read"), write: t("Write"), exec: t("Full") };
  // The option that is chosen sends nothing, so a save holds only what this user changed.
  const optionsOf = ({ role, section, declared, mask: chosen }: (typeof rows)[number]) =>
    [null, ...MASKS].map((mask) => ({
      value: mask === chosen ? "" : JSON.stringify([role, section, mask]),
      label: mask ? captions[mask] : t("%s (as defined)", captions[declared]),
      isChosen: mask === chosen,
    }));
  ctx.response.title = t("Permissions");
  return {
    mayEdit: ctx.can("festi_accounts", "write"),
    roles: [...roles].filter(([name]) => name !== "admin").map(([, caption]) => t(caption)),
    sections: ctx.project
      .sections()
      .map(({ name, caption }) => ({ caption, cells: rows.filter((row) => row.section === name).map(optionsOf) })),
  };
}

function parseCell({ t }: Context, text: string): string[] {
  try {
    return [...JSON.parse(text)];
  } catch {
    throw new ValidationError(t("This form is out of date. Go back, reload it and try again."));
  }
}

export async function saveMatrix(ctx: PageContext, { cells }: { cells: string[] }) {
  await ctx.db.transaction(async () => {
    for (const [role = "", section = "", mask] of cells.filter(Boolean).map((cell) => parseCell(ctx, cell))) {
      await ctx.store("festi_grants").update({ role, section }, { mask });
    }
  });
  ctx.response.notify(ctx.t("Saved"));
  ctx.response.redirect("/festi/permissions/");
}
