/** Levenshtein's distance: the insertions, deletions and replacements from one word to the other. */
function distance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(from[i] !== to[j])));
    }
    row = next;
  }
  return row[to.length];
}

/** The known word that `word` was most likely meant to be, if any is close. */
export function nearest(word: string, known: readonly string[]): string | undefined {
  const typed = word.slice(0, 64).toLowerCase();
  let best: string | undefined;
  let shortest = Math.max(2, typed.length / 2) + 0.25;
  for (const candidate of known) {
    const lower = candidate.slice(0, 64).toLowerCase();
    const abbreviates = typed.length >= 3 && lower.startsWith(typed);
    const edits = Math.min(distance(typed, lower), abbreviates ? 1.5 : Number.POSITIVE_INFINITY);
    const related = edits < Math.max(typed.length, lower.length);
    if (related && edits < shortest) [best, shortest] = [candidate, edits];
  }
  return best;
}
