// Fills an empty shop with generated rows. A fixed seed makes them the same everywhere, but for their dates.
import type { Context } from "festi";
import { photoOf, type Shape } from "./photos.ts";

const DAY_MS = 86_400_000;
const ORDERS = 900;
/** So many orders reach their status through the store, which gives them a history. */
const RECENT = 25;

const CITIES = {
  north: ["Oslo", "Gothenburg", "Aarhus", "Tampere"],
  west: ["Ghent", "Utrecht", "Nantes", "Cork"],
  central: ["Leipzig", "Kraków", "Brno", "Graz"],
  south: ["Porto", "Valencia", "Bologna", "Split"],
};
const FIRST_WORDS = [
  "Amber",
  "Harbour",
  "Copper",
  "Linden",
  "Old Mill",
  "Juniper",
  "Northlight",
  "Red Bicycle",
  "Tramline",
  "Meadow",
  "Lantern",
  "Riverside",
];
const TRADES = ["Café", "Bakery", "Espresso Bar", "Hotel", "Bistro", "Bookshop", "Deli"];

/** By parent and category: the kinds, the sizes with their price factors, and the base price. */
const RANGE: readonly [string, string, string[], Record<string, number>, number][] = [
  [
    "Coffee",
    "Single origin",
    ["Ethiopia Guji", "Kenya Nyeri", "Colombia Huila", "Peru Cajamarca", "Sumatra Gayo"],
    { "250 g": 1, "1 kg": 3.4 },
    9,
  ],
  ["Coffee", "Blends", ["House Espresso", "Breakfast Blend", "Night Decaf"], { "1 kg": 1, "5 kg": 4.5 }, 21],
  ["Tea", "Loose leaf", ["Assam", "Sencha", "Earl Grey", "Rooibos", "Jasmine Pearl"], { "100 g": 1, "500 g": 4.2 }, 6],
  ["Equipment", "Brewing", ["Glass Dripper", "Steel Press", "Gooseneck Kettle"], { small: 1, large: 1.4 }, 28],
  ["Equipment", "Tableware", ["Espresso Cups", "Cappuccino Cups", "Paper Cups"], { "6 pack": 1, "24 pack": 3.5 }, 16],
];

const LOOKS: Readonly<Record<string, readonly [Shape, tags: string[], use: string]>> = {
  "Single origin": ["bag", ["Organic", "Light roast", "Seasonal"], "Roasted to order, for filter and pour-over."],
  Blends: ["bag", ["Dark roast", "Bestseller", "Organic"], "Roasted to order, for espresso machines."],
  "Loose leaf": ["tin", ["Organic", "Bestseller", "Seasonal"], "Whole leaves, packed in a tin that closes tightly."],
  Brewing: ["pot", ["Dishwasher safe", "Bestseller"], "Made for daily use behind a counter."],
  Tableware: ["cup", ["Stackable", "Bestseller"], "Sized for the usual drinks, and easy to stack."],
};
const COLOURS = [
  [176, 92, 56],
  [46, 125, 110],
  [196, 142, 40],
  [88, 96, 168],
  [150, 66, 96],
  [92, 128, 62],
  [72, 110, 140],
] as const;
const NOTES = ["Deliver before opening time.", "Leave at the back door.", "Grind for espresso, please."];

function createDice(seed: number) {
  let state = seed;
  const below = (limit: number): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
  return { below, pick: <T>(items: readonly T[]): T => items[below(items.length)] as T };
}

type Dice = ReturnType<typeof createDice>;

const euros = (cents: number): string => (cents / 100).toFixed(2);
const daysAgo = (days: number): string => new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10);

async function addProducts(ctx: Context, dice: Dice) {
  const { db } = ctx;
  const ids = new Map<string, unknown>();
  const idOf = async (table: string, name: string): Promise<unknown> =>
    ids.get(name) ?? ids.set(name, await db.insert(table, { name })).get(name);
  const products: { id: unknown; cents: number }[] = [];
  for (const [parent, category, kinds, sizes, base] of RANGE) {
    const [shape = "bag", labels = [], use] = LOOKS[category] ?? [];
    const category_id = await db.insert("categories", { name: category, parent_id: await idOf("categories", parent) });
    for (const kind of kinds) {
      const price = base + dice.below(5);
      const photo = { name: `${kind}.png`, content: photoOf(shape, dice.pick(COLOURS)) };
      const tags = [];
      for (const label of new Set([dice.pick(labels), dice.pick(labels)])) tags.push(await idOf("tags", label));
      for (const [size, factor] of Object.entries(sizes)) {
        const cents = Math.round(price * factor) * 100 - 10;
        const { key } = await ctx.store("products").insert({
          ...{
            category_id: Number(category_id),
            photo,
            tags: tags.map(Number),
            name: `${kind}, ${size}`,
            price: euros(cents),
          },
          sku: `${parent.slice(0, 3).toUpperCase()}-${101 + products.length}`,
          stock: dice.below(14) && dice.below(240),
          on_sale: dice.below(10) > 0,
          description: `<p><b>${kind}.</b> ${use}</p><ul><li>Size: ${size}</li><li>Ships in two days</li></ul>`,
        });
        products.push({ id: key, cents });
      }
    }
  }
  return products;
}

async function addCustomers({ db }: Context, dice: Dice) {
  const customers: { id: unknown; region: string }[] = [];
  for (const name of FIRST_WORDS.flatMap((word) => TRADES.map((trade) => `${word} ${trade}`))) {
    const [region, cities] = dice.pick(Object.entries(CITIES));
    const email = `orders@${name
      .normalize("NFD")
      .toLowerCase()
      .replace(/[^a-z]/g, "")}.example`;
    const row = {
      name,
      email,
      region,
      phone: `+00 555 ${100 + dice.below(900)} ${100 + dice.below(900)}`,
      city: dice.pick(cities),
      credit_limit: dice.pick([null, 500, 1000, 2500, 5000]),
    };
    customers.push({ id: await db.insert("customers", { ...row, since: daysAgo(370 + dice.below(1500)) }), region });
  }
  return customers;
}

async function fill(ctx: Context): Promise<void> {
  const { db } = ctx;
  const dice = createDice(20_260_101);
  const [products, customers] = [await addProducts(ctx, dice), await addCustomers(ctx, dice)];
  for (let left = ORDERS; left > 0; left--) {
    const age = 1 + Math.floor(364 * (left / ORDERS) ** 1.12);
    const { id: customer_id, region } = dice.pick(customers);
    const chosen = new Set(Array.from({ length: 1 + dice.below(4) }, () => dice.pick(products)));
    const items = [...chosen].map(({ id, cents }) => ({ id, cents, quantity: 1 + dice.below(8) }));
    const status =
      dice.below(16) === 0 ? "cancelled" : age > 9 ? "shipped" : dice.pick(["new", "paid", "paid", "shipped"] as const);
    const order_id = await db.insert("orders", {
      customer_id,
      region,
      status: left > RECENT ? status : "new",
      note: dice.below(4) === 0 ? dice.pick(NOTES) : null,
      placed_at: `${daysAgo(age)} ${String(7 + dice.below(11)).padStart(2, "0")}:${10 + dice.below(50)}`,
      total: euros(items.reduce((sum, { cents, quantity }) => sum + cents * quantity, 0)),
    });
    for (const { id, cents, quantity } of items)
      await db.insert("order_items", { order_id, product_id: id, quantity, amount: euros(cents * quantity) });
    const steps = status === "shipped" ? (["paid", status] as const) : ([status] as const);
    for (const step of left > RECENT || status === "new" ? [] : steps)
      await ctx.store("orders").update(order_id as number, { status: step });
  }
}

export async function fillIfEmpty(ctx: Context): Promise<void> {
  const isEmpty = async (): Promise<boolean> => (await ctx.db.select("categories", {}, { limit: 1 })).length === 0;
  if (!(await isEmpty())) return;
  await ctx.db.transaction(async () => {
    // Touching a row makes replicas that start together take turns.
    await ctx.db.update("regions", { name: "North" }, { code: "north" });
    if (await isEmpty()) await fill(ctx);
  });
}
