/** Escapes what could break a line, drive a terminal or reorder the text. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20
      ? JSON.stringify(character).slice(1, -1)
      : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

/** A number and its noun, such as `1 problem` or `2 problems`. */
export function countOf(count: number, one: string, several: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : several}`;
}
