import { escapeHtml, shorten } from "../text.ts";

/** The width of a character in the common monospaced fonts, in ems. */
const CELL = 0.603;
const MARK = /\p{Mark}/u;
/** East Asian scripts, symbols and emoji, which take the room of two. */
const WIDE = /[^\0-\u10ff\u1e00-\u206f]/;

/** A line of text in a box. */
export interface Caption {
  readonly width: number;
  /** The SVG that puts the start of its baseline at a point. */
  draw(x: number, y: number): string;
}

/**
 * Measures a line without a font at hand. The browser is told to hold the text to that width, so it
 * fits its box whatever font is used.
 */
export function captionOf(className: string, text: string, size: number, most: number): Caption {
  // As a browser would, which would otherwise stretch what is left.
  const shown = shorten(text.replace(/ +/g, " ").trim(), most);
  let cells = 0;
  for (const character of shown) cells += MARK.test(character) ? 0 : WIDE.test(character) ? 1.7 : 1;
  const width = Math.ceil(cells * CELL * size);
  const attributes = `class="${className}" font-size="${size}" textLength="${width}"`;
  const squeeze = /[^ -~·…]/.test(shown) ? ' lengthAdjust="spacingAndGlyphs"' : "";
  return {
    width,
    draw: (x, y) =>
      shown && `<text ${attributes}${squeeze} x="${x}" y="${y}">${escapeHtml(shown)}</text>`,
  };
}
