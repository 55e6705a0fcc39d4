// Bytes to text. The bytes are trusted over any declaration, because exporters write UTF-8 and declare Latin-1.
import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

const SNIFFED_BYTES = 400;
const LONGEST_MENDED = 1000;
const DECLARATION = /^\s*<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/i;
/** What Windows programs declare when they write Windows-1252. */
const UNRELIABLE = /^(utf|ucs|unicode|(us-?)?ascii|latin-?1$|iso[-_]?8859[-_]?1$)/i;
const MARKS: [encoding: string, hex: string][] = [
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];

// Loaded on first need: most files are UTF-8.
const iconv = (): typeof Iconv => createRequire(import.meta.url)('iconv-lite') as typeof Iconv;

/** UTF-16 or UTF-32, by its byte-order mark or by the zeros that pad its ASCII. */
function wideEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = MARKS.find(([, mark]) => start.startsWith(mark));
  if (marked) return marked[0];
  const zeros = (parity: number): number => head.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zeros(0), zeros(1)];
  if (Math.abs(even - odd) < head.length / 4) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

/** Whether UTF-8 with a few stray bytes explains the file better than a code page does. */
function isMostlyUtf8(text: string): boolean {
  let balance = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    // Windows-1252 forms these by chance, from a letter before a closing quote.
    const byChance = (code >= 0x180 && code < 0x370) || (code >= 0x500 && code < 0x800);
    if (code === 0xfffd) balance--;
    else if (code > 0x7f && !byChance) balance++;
  }
  return balance >= 0;
}

function narrowText(bytes: Buffer, head: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const declared = DECLARATION.exec(head.toString('latin1'))?.[1];
  if (declared !== undefined && !UNRELIABLE.test(declared) && iconv().encodingExists(declared)) {
    return iconv().decode(bytes, declared);
  }
  const body = head.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
  const text = body.toString('utf8');
  return isMostlyUtf8(text) ? text : iconv().decode(body, 'windows-1252');
}

/** What a stray byte, or an undeclared code page other than Windows-1252, makes of a name. */
export const looksGarbled = (name: string): boolean => /\ufffd|[\xa1-\xff]{4}|Ã[\xa1-\xbf]|â€/.test(name);

/** "MÃ¤rzen" to "Märzen": UTF-8 that a program read as Windows-1252 or Latin-1, and saved again. */
export function mendDoubleEncoding(text: string): string {
  if (text.length > LONGEST_MENDED || !/[ÂÃÅÐÑâð][^\0-\x7f]/.test(text)) return text;
  const codes = [...text].map((character) => {
    const code = character.charCodeAt(0);
    return code <= 0xff
      ? code
      : iconv()
          .encode(character, 'windows-1252')
          .find((byte) => byte >= 0x80);
  });
  if (!codes.every((code) => code !== undefined)) return text;
  const bytes = Buffer.from(codes);
  return isUtf8(bytes) ? bytes.toString('utf8') : text;
}

export function decodeText(bytes: Buffer): string {
  const head = bytes.subarray(0, SNIFFED_BYTES);
  const wide = bytes.length > 1 ? wideEncoding(head) : undefined;
  const text = wide ? iconv().decode(bytes, wide) : narrowText(bytes, head);
  // Padding from old transfers: NULs, or the DOS end-of-file mark.
  let end = text.length;
  while (text[end - 1] === '\0' || text[end - 1] === '\x1a') end--;
  return text.slice(0, end).replace(/^\uFEFF+/, '');
}
