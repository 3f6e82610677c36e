// ARS-10, from Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as easy as 1, 2, 3" (2011):
// ten rounds of AES (FIPS 197) turn a 128-bit counter into 128 random bits, under keys that follow
// one another by a fixed addition.

const ROUNDS = 10;
/** Two numbers of 64 bits, each with its low word first. */
const KEY_INCREMENT = [0x7f4a7c15, 0x9e3779b9, 0x84caa73b, 0xbb67ae85];

/** A byte times 2 in the field of 256 elements. */
function doubled(byte: number): number {
  return (byte << 1) ^ ((byte >> 7) * 0x11b);
}

/** For each byte, the column that its substitute s is mixed into: 2s, s, s, 3s from the low end. */
function mixedSubstitutes(): Int32Array {
  // The powers of 3 run through the field, and those at i and 255 - i are each other's inverses.
  const powers = [1];
  for (let i = 0; i < 255; i++) powers.push(powers[i] ^ doubled(powers[i]));
  const inverses = new Int32Array(256);
  for (let i = 0; i < 255; i++) inverses[powers[i]] = powers[255 - i];
  return inverses.map((x) => {
    const sum = x ^ (x << 1) ^ (x << 2) ^ (x << 3) ^ (x << 4);
    const s = (sum ^ (sum >> 8) ^ 0x63) & 0xff;
    return doubled(s) | (s << 8) | (s << 16) | ((doubled(s) ^ s) << 24);
  });
}

let mixed: Int32Array | undefined;
const before = new Uint32Array(4);
const roundKey = new Uint32Array(4);

/** Replaces the four words of the counter by four random ones. */
export function ars(words: Uint32Array, key: ArrayLike<number>): void {
  mixed ??= mixedSubstitutes();
  roundKey.set(key);
  for (let i = 0; i < 4; i++) words[i] ^= roundKey[i];
  for (let round = 1; round <= ROUNDS; round++) {
    for (let i = 0; i < 4; i += 2) {
      const low = roundKey[i] + KEY_INCREMENT[i];
      roundKey[i] = low;
      roundKey[i + 1] += KEY_INCREMENT[i + 1] + Number(low >= 2 ** 32);
    }
    for (let i = 0; i < 4; i++) before[i] = words[i];
    for (let column = 0; column < 4; column++) {
      let word = roundKey[column];
      for (let row = 0, shift = 0; row < 4; row++, shift += 8) {
        const entry = mixed[(before[(column + row) & 3] >>> shift) & 0xff];
        const share = round === ROUNDS ? (entry >>> 8) & 0xff : entry;
        word ^= (share << shift) | (share >>> (32 - shift));
      }
      words[column] = word;
    }
  }
}
