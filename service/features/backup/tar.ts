// The part of the ustar format that a backup needs: plain files with short names, so that `tar` can open it too.

const BLOCK = 512;
const FIELDS = { name: 0, mode: 100, size: 124, time: 136, checksum: 148, type: 156, magic: 257, prefix: 345 };

export interface TarFile {
  name: string;
  content: Buffer;
}

const padding = (size: number): number => (BLOCK - (size % BLOCK)) % BLOCK;
const octal = (value: number, digits: number): string => value.toString(8).padStart(digits, '0');
const field = (header: Buffer, at: number, length: number): string =>
  header.toString('utf8', at, at + length).split('\0')[0] ?? '';

/** The checksum's own field counts as spaces. */
const checksum = (header: Buffer): number =>
  header.reduce((sum, byte, at) => sum + (at >= FIELDS.checksum && at < FIELDS.type ? 0x20 : byte), 0);

export async function* packTar(files: AsyncIterable<TarFile>, time: Date): AsyncGenerator<Buffer> {
  for await (const { name, content } of files) {
    const header = Buffer.alloc(BLOCK);
    const cut = name.lastIndexOf('/');
    header.write(name.slice(cut + 1), FIELDS.name, 100);
    header.write(name.slice(0, Math.max(0, cut)), FIELDS.prefix, 155);
    header.write(`${octal(0o644, 7)}\0${octal(0, 7)}\0${octal(0, 7)}`, FIELDS.mode);
    header.write(octal(content.length, 11), FIELDS.size);
    header.write(octal(Math.floor(time.getTime() / 1000), 11), FIELDS.time);
    header.write('0', FIELDS.type);
    header.write('ustar\u000000', FIELDS.magic);
    header.write(`${octal(checksum(header), 6)}\0 `, FIELDS.checksum);
    yield Buffer.concat([header, content, Buffer.alloc(padding(content.length))]);
  }
  yield Buffer.alloc(2 * BLOCK);
}

/** Yields the plain files. Folders, links and extended headers are passed over. */
export async function* unpackTar(
  source: AsyncIterable<Buffer>,
  largest: { file: number; total: number },
): AsyncGenerator<TarFile> {
  const chunks = source[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  let total = 0;
  const next = async (): Promise<Buffer | null> => {
    const chunk = await chunks.next();
    if (chunk.done) return null;
    if ((total += chunk.value.length) > largest.total)
      throw new Error(`it unpacks to more than ${largest.total / 2 ** 30} GiB`);
    return chunk.value;
  };
  const take = async (size: number): Promise<Buffer> => {
    const parts = [rest];
    for (let length = rest.length; length < size;) {
      const part = await next();
      if (!part) throw new Error('it is cut short, or is no backup');
      parts.push(part);
      length += part.length;
    }
    const all = parts.length === 1 ? rest : Buffer.concat(parts);
    rest = all.subarray(size);
    return all.subarray(0, size);
  };

  for (let header = await take(BLOCK); header.some((byte) => byte !== 0); header = await take(BLOCK)) {
    const size = parseInt(field(header, FIELDS.size, 12), 8);
    if (parseInt(field(header, FIELDS.checksum, 8), 8) !== checksum(header) || !(size >= 0))
      throw new Error('it is damaged, or is no backup');
    if (size > largest.file) throw new Error(`it holds a file of more than ${largest.file / 2 ** 20} MiB`);
    const content = (await take(size + padding(size))).subarray(0, size);
    const name = [field(header, FIELDS.prefix, 155), field(header, FIELDS.name, 100)].filter(Boolean).join('/');
    if (['0', ''].includes(field(header, FIELDS.type, 1))) yield { name: name.replace(/^\.\//, ''), content };
  }
  // gzip checks its sum only at the very end.
  while (await next());
}
