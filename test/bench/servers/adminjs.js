// AdminJS on the benchmark's tables. It is copied into the folder where AdminJS is installed, and run there.
import AdminJSExpress from "@adminjs/express";
import { Database, Resource } from "@adminjs/sequelize";
import AdminJS from "adminjs";
import express from "express";
import { DataTypes, Sequelize } from "sequelize";

const { DATABASE_URL, PORT, TOKEN } = process.env;
const sequelize = new Sequelize(DATABASE_URL, { logging: false, pool: { max: 10 }, define: { timestamps: false } });
const { STRING, DECIMAL, DATE, ENUM } = DataTypes;
const customers = sequelize.define("customers", { name: STRING, email: STRING, country: STRING });
// As a string, its filter would be LIKE.
const status = ENUM("new", "paid", "shipped", "cancelled");
const orders = sequelize.define("orders", { status, total: DECIMAL(10, 2), created_at: DATE, note: STRING });
orders.belongsTo(customers, { foreignKey: "customer_id" });

AdminJS.registerAdapter({ Database, Resource });
const admin = new AdminJS({ resources: [{ resource: customers, options: { titleProperty: "name" } }, orders] });
const signIn = { authenticate: (email, password) => (password === TOKEN ? { email } : null), cookiePassword: TOKEN };
const router = AdminJSExpress.buildAuthenticatedRouter(admin, signIn, null, {
  resave: false,
  saveUninitialized: false,
});
express().use(admin.options.rootPath, router).listen(PORT, "127.0.0.1");
