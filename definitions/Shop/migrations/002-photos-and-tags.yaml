- addColumns:
    table: products
    columns:
      photo: { type: string }
- addColumns:
    table: customers
    columns:
      phone: { type: string, length: 20 }
      contracts: { type: text }
- createTable:
    name: tags
    columns:
      id: { type: id }
      name: { type: string, length: 40, required: true, unique: true }
- createTable:
    name: product_tags
    primaryKey: [product_id, tag_id]
    columns:
      product_id: { type: integer, references: products, onDelete: cascade }
      tag_id: { type: integer, references: tags, onDelete: cascade }
