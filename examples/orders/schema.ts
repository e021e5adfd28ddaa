/** The tables, and a little to sell. SQLite checks the customer of an order only at the commit. */
export const SCHEMA = `
  CREATE TABLE IF NOT EXISTS customers (name TEXT PRIMARY KEY);
  CREATE TABLE IF NOT EXISTS stock (item TEXT PRIMARY KEY, quantity INTEGER NOT NULL);
  CREATE TABLE IF NOT EXISTS orders (
    id INTEGER PRIMARY KEY,
    customer TEXT NOT NULL REFERENCES customers DEFERRABLE INITIALLY DEFERRED,
    items TEXT NOT NULL,
    postage INTEGER NOT NULL
  );
  INSERT OR IGNORE INTO customers VALUES ('ada'), ('grace');
  INSERT OR IGNORE INTO stock VALUES ('kettle', 10), ('mug', 100);
`;
