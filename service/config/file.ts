import { closeSync, openSync, readSync } from 'node:fs';

const LARGEST_FILE = 64 * 1024;

/** Which old code page a file is in cannot be told, so one is refused where it matters: anywhere but in a comment. */
export const UNDECODED = '\uFFFD';
export const NOT_UNICODE = 'a letter is in an old encoding: save the file as UTF-8';

const FILE_TROUBLES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'this user may not read it',
  EISDIR: 'it is a folder',
};

/** UTF-16 is known by its byte order mark, or by the zero half of a first ASCII letter. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  const even = bytes.subarray(0, bytes.length - (bytes.length % 2));
  if ((first === 0xfe && second === 0xff) || first === 0) return even.swap16().toString('utf16le');
  if ((first === 0xff && second === 0xfe) || second === 0) return even.toString('utf16le');
  return bytes.toString();
}

export function readText(path: string): string {
  const bytes = Buffer.alloc(LARGEST_FILE + 1);
  let length = 0;
  try {
    const file = openSync(path, 'r');
    try {
      for (let got = -1; got !== 0; length += got) got = readSync(file, bytes, length, bytes.length - length, null);
    } finally {
      closeSync(file);
    }
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw new Error(`Cannot read ${path}: ${FILE_TROUBLES[code] ?? code}.`, { cause: error });
  }
  if (length > LARGEST_FILE) throw new Error(`Cannot read ${path}: it is over 64 kB, so it is the wrong file.`);
  return decode(bytes.subarray(0, length))
    .replace(/^\uFEFF/, '')
    .replace(/\r\n?/g, '\n');
}

export function readSecret(path: string, where: string): string {
  try {
    const secret = readText(path).replace(/\n+$/, '');
    if (secret === '') throw new Error(`${path} is empty.`);
    if (secret.includes(UNDECODED)) throw new Error(`In ${path}, ${NOT_UNICODE}.`);
    return secret;
  } catch (error) {
    throw new Error(`${where}: ${(error as Error).message}`, { cause: error });
  }
}
