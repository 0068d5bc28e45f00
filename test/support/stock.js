// A small project with a store that can be imported and exported, for the tests of the commands and the pages.

export const STOCK = {
  sql: `
    CREATE TABLE makers (id COUNTER, name VARCHAR(20)); INSERT INTO makers (name) VALUES ('Oak & Ash'), ('Fjord');
    CREATE TABLE items (
      id COUNTER, name VARCHAR(20) NOT NULL, price DECIMAL(8,2), since DATE, maker_id INTEGER, shop VARCHAR(9));`,
  files: {
    "definitions/festi.yaml": "roles: { clerk: Clerk }",
    "definitions/Stock/plugin.yaml": `
      sections: { stock: { grants: { clerk: read } } }
      routes: [{ path: /items/, store: items }, { path: /shop/, store: shop }]`,
    "definitions/Stock/stores/items.yaml": `
      permission: stock
      rowsForPage: 1
      fields:
        - { name: id }
        - { name: name, filter: text }
        - { name: price, sorting: true }
        - { name: since }
        - { name: maker_id, foreignTable: makers }
      actions: [list, insert, edit, csvImport, csv, xlsx, json]`,
    "definitions/Stock/stores/shop.yaml": `
      table: items
      fields: [{ name: name }]
      filters: { shop: "G%branch%" }
      actions: [list, csv, { type: csvImport, title: Deliveries }]`,
    "definitions/Stock/stores/makers.yaml": "{ permission: stock, fields: [{ name: name }], actions: [list, insert] }",
  },
  accounts: { clerk: { role: "clerk" } },
};

export const restock = ({ db }) =>
  db.run(`DELETE FROM items; INSERT INTO items VALUES
    (1, 'Lamp', 20, '2026-01-31', 1, 'north'), (2, '=Desk', -5, NULL, 2, 'south'), (3, 'Lamp shade', 7.5, NULL, NULL, 'south')`);

export const namesIn = async ({ db }) => (await db.rows("SELECT name FROM items ORDER BY id")).map(({ name }) => name);
