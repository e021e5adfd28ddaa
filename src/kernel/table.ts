/** Something that a {@linkcode Table} can hold. It belongs to one table only. */
export interface Row<T> {
  readonly key: unknown;
  next: T | undefined;
}

/**
 * Rows by key. Most children and open scopes hold a few, and making a Map would cost more than
 * all the rest of their work, so a table starts as a linked list.
 */
export interface Table<T extends Row<T>> {
  first: T | undefined;
  listed: number;
  index: Map<unknown, T> | undefined;
}

const MAX_LISTED = 8;

export function findRow<T extends Row<T>>(table: Table<T>, key: unknown): T | undefined {
  if (table.index !== undefined) return table.index.get(key);
  let row = table.first;
  while (row !== undefined && row.key !== key) row = row.next;
  return row;
}

/** Adds a row, which hides any other with its key. */
export function addRow<T extends Row<T>>(table: Table<T>, row: T): T {
  if (table.index === undefined) {
    if (table.listed++ < MAX_LISTED) {
      row.next = table.first;
      return table.first = row;
    }
    const index = new Map<unknown, T>();
    for (const listed of rowsOf(table).reverse()) {
      listed.next = undefined;
      index.set(listed.key, listed);
    }
    table.index = index;
    table.first = undefined;
  }
  table.index.set(row.key, row);
  return row;
}

export function rowsOf<T extends Row<T>>(table: Table<T>): T[] {
  const rows = [...table.index?.values() ?? []];
  for (let row = table.first; row !== undefined; row = row.next) rows.push(row);
  return rows;
}
