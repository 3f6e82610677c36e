/**
 * Which UTF-16 the bytes are in, if either. With no byte-order mark, an ASCII character gives it
 * away by its zero byte, which is looked for among the first `searched` bytes.
 */
export function utf16Of(bytes: Uint8Array, searched: number): 'utf-16be' | 'utf-16le' | undefined {
  const [first, second] = bytes;
  if (first === 0xfe && second === 0xff) return 'utf-16be';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  const zero = bytes.subarray(0, searched).indexOf(0);
  if (zero < 0) return undefined;
  return zero % 2 === 0 ? 'utf-16be' : 'utf-16le';
}
