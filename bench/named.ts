/** Finds the item called `name`, or throws an error that lists the choices. */
export function findNamed<Item extends { readonly name: string }>(
  items: readonly Item[],
  name: string | undefined,
): Item {
  const found = items.find((item) => item.name === name);
  if (found) return found;
  const choices = items.map((item) => item.name).join(", ");
  throw new Error(`Unknown name "${name}": choose from ${choices}`);
}
