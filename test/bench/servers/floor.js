// The floor: the same work by hand on express and mysql2, with a token compared in memory and no audit log.
import express from "express";
import mysql from "mysql2/promise";

const { DATABASE_URL: uri, PORT, TOKEN } = process.env;
const pool = mysql.createPool({ uri, connectionLimit: 10, dateStrings: true });
const ORDERS = "SELECT o.*, c.name AS customer FROM orders o LEFT JOIN customers c ON c.id = o.customer_id";

const app = express().disable("etag");
app.use((request, response, next) =>
  request.headers.authorization === `Bearer ${TOKEN}` ? next() : response.sendStatus(401),
);

app.get("/orders", async ({ query: { status, count } }, response) => {
  const [rows] = await pool.execute(`${ORDERS} WHERE o.status = ? ORDER BY o.id DESC LIMIT 25`, [status]);
  // As a prepared statement it would take three times as long on MariaDB 10.11.
  const [[counted]] = count
    ? await pool.query("SELECT COUNT(*) AS total FROM orders WHERE status = ?", [status])
    : [[]];
  response.json({ rows, ...counted });
});

app.get("/orders/:id", async ({ params }, response) => {
  const [[row]] = await pool.execute(`${ORDERS} WHERE o.id = ?`, [params.id]);
  response.json(row);
});

app.post("/orders", express.json(), async ({ body }, response) => {
  const values = [body.customer_id, body.status, body.total, body.created_at, body.note];
  const [{ insertId }] = await pool.execute(
    "INSERT INTO orders (customer_id, status, total, created_at, note) VALUES (?, ?, ?, ?, ?)",
    values,
  );
  response.json({ id: insertId, ...body });
});

app.listen(PORT, "127.0.0.1");
