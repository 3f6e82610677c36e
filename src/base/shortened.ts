/** The text as a message may quote it: cut after `length` characters, with an ellipsis if it was. */
export function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
