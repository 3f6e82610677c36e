import { isUtf8 } from 'node:buffer';
import { utf16Of } from '../encoding.js';
import { JsonFault } from './json.js';

function encodingOf(bytes: Buffer): string {
  // A job opens with an ASCII character, so its first two bytes are enough to tell.
  const encoding = utf16Of(bytes, 2) ?? 'utf-8';
  const [first, second, third, fourth] = bytes;
  if ((first === 0 && second === 0) || (encoding === 'utf-16le' && third === 0 && fourth === 0)) {
    throw new JsonFault(1, 'the file is UTF-32, or not text: save it as UTF-8');
  }
  return encoding;
}

/** The text of UTF-8 or UTF-16, less any byte-order mark. A code page is never guessed at. */
export function decode(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  if (encoding !== 'utf-8' || isUtf8(bytes)) return text;
  const line = text.slice(0, text.indexOf('\ufffd')).split(/\r\n?|\n/).length;
  throw new JsonFault(line, 'the file is neither UTF-8 nor UTF-16: save it as UTF-8');
}
