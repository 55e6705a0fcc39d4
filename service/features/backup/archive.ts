// A backup is a .tar.gz of the stored files, closed by a manifest with the checksum of each.
import { createHash } from 'node:crypto';
import { createReadStream, createWriteStream } from 'node:fs';
import { open, readFile, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { Readable, pipeline } from 'node:stream';
import { pipeline as pipe } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import * as z from 'zod';
import { codeOf, messageOf, quote } from '../../api/errors.js';
import { VERSION } from '../../system/version.js';
import { localTime } from '../logbook/words.js';
import { TEMPORARY, syncFolder } from '../../store/disk.js';
import { NewerVersion, decode, encode, readEnvelope } from '../../store/format.js';
import { SPARE } from '../../store/writer.js';
import { kindOf, listContents } from './contents.js';
import { packTar, unpackTar } from './tar.js';
import type { TarFile } from './tar.js';

const MANIFEST = 'kettled-backup.json';
const LARGEST = { file: 128 * 2 ** 20, total: 16 * 2 ** 30 };
const GZIP_MAGIC = 0x1f8b;

const manifestSchema = z.object({
  kettled: z.string(),
  createdAt: z.string(),
  logs: z.boolean(),
  sha256: z.record(z.string(), z.string()),
});
const MANIFEST_FORMAT = { version: 1, parse: (data: unknown): Manifest => manifestSchema.parse(data) };

export type Manifest = z.infer<typeof manifestSchema>;

export interface BackupOptions {
  logs: boolean;
  time: Date;
}

export interface Packed {
  files: string[];
  /** Left out, for want of a good copy. */
  damaged: string[];
}

const sha256 = (content: Buffer): string => createHash('sha256').update(content).digest('hex');

export const backupName = (label: string, time: Date): string =>
  `${label}-${localTime(time).replaceAll(':', '').replace(' ', '-')}.tar.gz`;

/** A backup that could not be restored is no backup, so a damaged file gives way to its spare. */
async function goodCopy(dir: string, name: string): Promise<Buffer | 'removed' | 'damaged'> {
  for (const path of [join(dir, name), join(dir, name + SPARE)]) {
    const content = await readFile(path).catch((error: unknown) =>
      codeOf(error) === 'ENOENT' ? null : Promise.reject(error),
    );
    if (!content) return path.endsWith(SPARE) ? 'damaged' : 'removed';
    try {
      kindOf(name)?.check(content);
      return content;
    } catch (error) {
      if (error instanceof NewerVersion) return content;
    }
  }
  return 'damaged';
}

async function* filesOf(dir: string, { logs, time }: BackupOptions, packed: Packed): AsyncGenerator<TarFile> {
  const manifest: Manifest = { kettled: VERSION, createdAt: time.toISOString(), logs, sha256: {} };
  for (const name of listContents(dir, logs)) {
    const content = await goodCopy(dir, name);
    if (content === 'removed') continue;
    (content === 'damaged' ? packed.damaged : packed.files).push(name);
    if (content === 'damaged') continue;
    manifest.sha256[name] = sha256(content);
    yield { name, content };
  }
  yield { name: MANIFEST, content: Buffer.from(encode(MANIFEST_FORMAT.version, manifest)) };
}

/** Needs no lock: each stored file is replaced whole, and a log only grows. `packed` fills as the stream is read. */
export function backupStream(dir: string, options: BackupOptions): { stream: Readable; packed: Packed } {
  const packed: Packed = { files: [], damaged: [] };
  const tar = Readable.from(packTar(filesOf(dir, options, packed), options.time), { objectMode: false });
  // An error on the way reaches the reader through the last stream.
  return { stream: pipeline(tar, createGzip(), () => undefined), packed };
}

/** The file appears only once it is complete and on the disk. */
export async function writeBackup(dir: string, path: string, options: BackupOptions): Promise<Packed> {
  const { stream, packed } = backupStream(dir, options);
  const temporary = path + TEMPORARY;
  try {
    await pipe(stream, createWriteStream(temporary, { flush: true }));
    await rename(temporary, path);
    await syncFolder(dirname(path));
    return packed;
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw new Error(`Cannot write the backup ${path} (${messageOf(error)}).`, { cause: error });
  }
}

/** Some browsers unzip a download by themselves, so a plain .tar is taken too. */
async function openArchive(path: string): Promise<Readable> {
  const file = await open(path, 'r');
  const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0).finally(() => file.close());
  const stream = createReadStream(path);
  return buffer.readUInt16BE() === GZIP_MAGIC ? pipeline(stream, createGunzip(), () => undefined) : stream;
}

function checkFile({ name, content }: TarFile): void {
  const kind = kindOf(name);
  if (!kind) throw new Error(`it holds ${quote(name)}, which is no part of a backup of kettled ${VERSION}`);
  try {
    kind.check(content);
  } catch (error) {
    throw error instanceof NewerVersion ? error : new Error(`${name} in it is damaged`);
  }
}

async function unpack(source: Readable, keep: (file: TarFile) => Promise<void>): Promise<Manifest> {
  const sums = new Map<string, string>();
  let manifest: Manifest | undefined;
  for await (const file of unpackTar(source, LARGEST)) {
    if (file.name === MANIFEST) {
      manifest = decode(readEnvelope(file.content.toString()), MANIFEST_FORMAT, 'The backup');
      // macOS adds hidden files to an archive that is packed again.
    } else if (!basename(file.name).startsWith('.')) {
      checkFile(file);
      sums.set(file.name, sha256(file.content));
      await keep(file);
    }
  }
  if (!manifest) throw new Error(`it has no ${MANIFEST}`);
  for (const name of new Set([...Object.keys(manifest.sha256), ...sums.keys()])) {
    if (!sums.has(name)) throw new Error(`${quote(name)} is missing from it`);
    if (sums.get(name) !== manifest.sha256[name]) throw new Error(`${name} has changed since the backup was made`);
  }
  return manifest;
}

function describeFailure(error: unknown): string {
  const code = codeOf(error);
  if (code === 'ENOENT') return 'there is no such file';
  if (code === 'EISDIR') return 'it is a folder, not the file that `kettled backup` writes';
  if (code?.startsWith('Z_')) return 'it is damaged or cut short';
  if (error instanceof z.ZodError || error instanceof SyntaxError) return `its ${MANIFEST} is damaged`;
  return messageOf(error).replace(/\.$/, '');
}

/** Hands over each file once it has passed the checks that kettled makes when it loads it. Throws at the first fault. */
export async function readBackup(path: string, keep: (file: TarFile) => Promise<void>): Promise<Manifest> {
  let source: Readable | undefined;
  try {
    source = await openArchive(path);
    return await unpack(source, keep);
  } catch (error) {
    throw new Error(`Cannot restore ${path}: ${describeFailure(error)}. Nothing was changed.`, { cause: error });
  } finally {
    source?.destroy();
  }
}
