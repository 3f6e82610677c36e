import { isUtf8 } from 'node:buffer';
import { JsonFault } from './json.js';

/** A job opens with an ASCII character, so UTF-16 shows by a zero byte even with no byte-order mark. */
function encodingOf([first, second, third, fourth]: Buffer): string {
  const bigEndian = first === 0 || (first === 0xfe && second === 0xff);
  const littleEndian = second === 0 || (first === 0xff && second === 0xfe);
  if ((first === 0 && second === 0) || (littleEndian && third === 0 && fourth === 0)) {
    throw new JsonFault(1, 'the file is UTF-32, or not text: save it as UTF-8');
  }
  return bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8';
}

/** The text of UTF-8 or UTF-16, less any byte-order mark. A code page is never guessed at. */
export function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (encoding !== 'utf-8' || isUtf8(bytes)) return text;
  const line = text.slice(0, text.indexOf('\ufffd')).split(/\r\n?|\n/).length;
  throw new JsonFault(line, 'the file is neither UTF-8 nor UTF-16: save it as UTF-8');
}
