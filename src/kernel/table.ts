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
  /** The head of the list; once there is an index, the row that `findAgain` found last. */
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

/** As `findRow`, for work that asks for one key several times running, as a commit does. */
export function findAgain<T extends Row<T>>(table: Table<T>, key: unknown): T | undefined {
  const { first, index } = table;
  if (first !== undefined && first.key === key) return first;
  return index === undefined ? findRow(table, key) : table.first = index.get(key);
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
  }
  table.index.set(row.key, row);
  return table.first = row;
}

export function rowsOf<T extends Row<T>>(table: Table<T>): T[] {
  if (table.index !== undefined) return [...table.index.values()];
  const rows = [];
  for (let row = table.first; row !== undefined; row = row.next) rows.push(row);
  return rows;
}
