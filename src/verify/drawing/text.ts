import { oneLine } from "../../model/display.ts";

/** Spells out what cannot be seen, as messages do, and the two characters that XML forbids too. */
export function visible(text: string): string {
  return oneLine(text).replaceAll("\ufffe", "\\ufffe").replaceAll("\uffff", "\\uffff");
}

/** Drops the middle of a long text, as names that begin alike tend to differ at the end. */
export function shorten(text: string, most: number): string {
  const characters = [...text];
  if (characters.length <= most) return text;
  const tail = Math.floor(most / 3);
  return [...characters.slice(0, most - tail - 1), "…", ...characters.slice(-tail)].join("");
}

/** Makes text safe inside an element or a quoted attribute. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
