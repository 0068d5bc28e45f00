// The benchmark's databases, and what a right answer from them holds.
import { createDatabase } from "../support/databases.js";

const CUSTOMERS = 10_000;
export const PAGE = 25;
export const ORDER_ID = 50_001;
export const NEW_ORDER = {
  customer_id: 7,
  status: "new",
  total: "12.50",
  created_at: "2026-01-02 03:04:05",
  note: "added",
};

/** The whole numbers from 1, as a subquery with the column `n`. */
function numbers(count) {
  const places = Array.from({ length: String(count - 1).length }, (_, place) => place);
  const sum = places.map((place) => `${10 ** place} * d${place}.n`).join(" + ");
  return `(SELECT 1 + ${sum} AS n FROM ${places.map((place) => `digits d${place}`)} WHERE ${sum} < ${count}) AS numbers`;
}

/** `extraTables` are empty, and called `table_1` and so on. */
export async function createShop({ orders = 100_000, extraTables = 0 } = {}) {
  const db = await createDatabase("mysql");
  await db.run(`
    CREATE TABLE digits (n INTEGER); INSERT INTO digits VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9);
    CREATE TABLE customers (id COUNTER, name VARCHAR(60) NOT NULL, email VARCHAR(90), country VARCHAR(2));
    INSERT INTO customers SELECT n, CONCAT('Customer ', n, ' Ltd'), CONCAT('c', n, '@example.com'), ELT(1 + n % 4, 'DE', 'UA', 'BR', 'JP')
      FROM ${numbers(CUSTOMERS)} ORDER BY n;
    CREATE TABLE orders (id COUNTER, customer_id INTEGER NOT NULL, status VARCHAR(12) NOT NULL, total DECIMAL(10,2) NOT NULL,
      created_at DATETIME NOT NULL, note VARCHAR(200), INDEX (status), FOREIGN KEY (customer_id) REFERENCES customers (id));
    INSERT INTO orders SELECT n, 1 + n * 7919 % ${CUSTOMERS}, ELT(1 + n % 4, 'new', 'paid', 'shipped', 'cancelled'), n * 37 % 100000 / 100,
      '2020-01-01' + INTERVAL n MINUTE, CONCAT('Note ', n, ' end') FROM ${numbers(orders)} ORDER BY n;
    DROP TABLE digits; ANALYZE TABLE customers, orders;`);
  for (let index = 1; index <= extraTables; index++) {
    await db.run(`CREATE TABLE table_${index} (id COUNTER, name VARCHAR(60) NOT NULL, state VARCHAR(9), price DECIMAL(8,2),
      customer_id INTEGER, made_at DATETIME, note TEXT)`);
  }

  const textsOf = async (rest) =>
    (await db.rows(`SELECT note, name FROM orders o JOIN customers c ON c.id = customer_id WHERE ${rest}`)).map(
      Object.values,
    );
  const paid = await textsOf(`status = 'paid' ORDER BY o.id DESC LIMIT ${3 * PAGE}`);
  /** `rows` are the texts that must be there, in this order, and `absent` those of the row after. */
  const page = (number) => ({
    rows: paid.slice(number * PAGE, (number + 1) * PAGE),
    absent: paid[(number + 1) * PAGE][0],
  });
  const list = page(0);
  const answers = {
    list,
    mcp: list,
    page: list,
    next: page(1),
    count: { ...list, also: String(orders / 4) },
    get: { rows: await textsOf(`o.id = ${ORDER_ID}`) },
    insert: { rows: [[NEW_ORDER.note]] },
  };
  return { db, orders, answers: { ...answers, form: answers.get } };
}
