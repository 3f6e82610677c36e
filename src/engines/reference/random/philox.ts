// Philox4x32-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3"
// (2011): ten rounds that turn a 128-bit counter and a 64-bit key into 128 random bits.

/** The high 32 bits of the product of two unsigned 32-bit numbers, from their 16-bit halves. */
function multiplyHigh(a: number, b: number): number {
  const low = Math.imul(a & 0xffff, b & 0xffff) >>> 16;
  const middle = (Math.imul(a >>> 16, b & 0xffff) + low) | 0;
  const cross = (Math.imul(a & 0xffff, b >>> 16) + (middle & 0xffff)) | 0;
  return (Math.imul(a >>> 16, b >>> 16) + (middle >>> 16) + (cross >>> 16)) | 0;
}

/** Replaces the four words of the counter by four random ones. */
export function philox(words: Uint32Array, keyLow: number, keyHigh: number): void {
  let a = words[0] | 0;
  let b = words[1] | 0;
  let c = words[2] | 0;
  let d = words[3] | 0;
  for (let round = 0; round < 10; round++) {
    const nextA = multiplyHigh(c, 0xcd9e8d57) ^ b ^ (keyLow + Math.imul(round, 0x9e3779b9));
    const nextC = multiplyHigh(a, 0xd2511f53) ^ d ^ (keyHigh + Math.imul(round, 0xbb67ae85));
    b = Math.imul(c, 0xcd9e8d57);
    d = Math.imul(a, 0xd2511f53);
    a = nextA;
    c = nextC;
  }
  words[0] = a;
  words[1] = b;
  words[2] = c;
  words[3] = d;
}
