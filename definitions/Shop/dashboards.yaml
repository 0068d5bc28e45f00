- path: /
  caption: Overview
  access: user
  widgets:
    - &sales
      type: number
      caption: Revenue
      store: orders
      measure: { sum: total }
      filter: &sold { status: { ne: cancelled } }
      dateField: placed_at
      days: 30
    - { <<: *sales, caption: Orders, measure: { count: "*" } }
    - { <<: *sales, caption: Average order, measure: { avg: total } }
    - { type: number, caption: Waiting to ship, store: orders, filter: { status: paid } }
    - type: line
      caption: Revenue by month
      store: orders
      measure: { sum: total }
      filter: *sold
      groupBy: placed_at
      interval: month
    - {
        type: bar,
        caption: Best customers,
        store: orders,
        measure: { sum: total },
        filter: *sold,
        groupBy: customer_id,
        limit: 7,
      }
    - { type: list, caption: Latest orders, store: orders, fields: [id, customer_id, status, total] }
    - { type: list, caption: Running low, store: products, fields: [photo, name, stock], sort: stock }
