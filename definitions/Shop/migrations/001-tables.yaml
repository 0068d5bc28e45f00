- createTable:
    name: regions
    primaryKey: code
    columns:
      code: { type: string, length: 8 }
      name: { type: string, length: 60, required: true }
- createTable:
    name: categories
    columns:
      id: { type: id }
      name: { type: string, length: 60, required: true, unique: true }
      parent_id: { type: integer, references: categories }
- createTable:
    name: products
    columns:
      id: { type: id }
      sku: { type: string, length: 16, required: true, unique: true }
      name: { type: string, length: 120, required: true }
      category_id: { type: integer, required: true, references: categories }
      price: { type: decimal, required: true }
      stock: { type: integer, required: true, default: 0 }
      on_sale: { type: boolean, required: true, default: true }
      description: { type: text }
- createTable:
    name: customers
    columns:
      id: { type: id }
      name: { type: string, length: 120, required: true }
      email: { type: string, length: 120, unique: true }
      city: { type: string, length: 60 }
      region: { type: string, length: 8, required: true, references: regions }
      credit_limit: { type: decimal }
      since: { type: date }
      notes: { type: text }
- createTable:
    name: orders
    columns:
      id: { type: id }
      customer_id: { type: integer, required: true, references: customers }
      region: { type: string, length: 8, required: true, references: regions }
      status: { type: string, length: 16, required: true, default: new }
      placed_at: { type: datetime, required: true }
      total: { type: decimal, required: true, default: 0 }
      note: { type: text }
- createIndex: { name: orders_customer, table: orders, columns: customer_id }
- createTable:
    name: order_items
    primaryKey: [order_id, product_id]
    columns:
      order_id: { type: integer, references: orders, onDelete: cascade }
      product_id: { type: integer, references: products }
      quantity: { type: integer, required: true, default: 1 }
      amount: { type: decimal, required: true }
- insert:
    table: regions
    rows:
      - { code: north, name: North }
      - { code: west, name: West }
      - { code: central, name: Central }
      - { code: south, name: South }
