import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, open, readFile, rename, rm, stat, chown } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as z from 'zod';

const VERSION = 1;
const envelope = z.object({ version: z.int(), data: z.unknown() });
const localKeySchema = z.object({ key: z.string().min(32) });

/** The user name that goes with the local key. No account can have it. */
export const LOCAL_USER = '$local';

export class DamagedSecret extends Error {}

export const secretPath = (data: string, name: string): string => join(data, 'secrets', `${name}.json`);

export const newKey = (): string => randomBytes(32).toString('base64url');

/** Undefined when there is no such file. No error quotes the file. */
export async function readSecret<Value>(path: string, schema: z.ZodType<Value>): Promise<Value | undefined> {
  let stored: z.infer<typeof envelope>;
  try {
    stored = envelope.parse(JSON.parse(await readFile(path, 'utf8')));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw code === undefined ? new DamagedSecret(`${path} is damaged`) : error;
  }
  if (stored.version > VERSION) throw new Error(`${path} was written by a newer kettled`);
  const result = schema.safeParse(stored.data);
  if (!result.success) throw new DamagedSecret(`${path} is damaged`);
  return result.data;
}

/** Atomic, and readable by the data folder's owner alone, even when root writes it. */
export async function writeSecret(path: string, data: unknown): Promise<void> {
  const folder = dirname(path);
  await mkdir(dirname(folder), { recursive: true });
  // A recursive mkdir would report a read-only disk as a missing file.
  if (!existsSync(folder)) await mkdir(folder, { mode: 0o700 });
  const { uid, gid } = await stat(dirname(folder));
  const draft = `${path}.${process.pid}.tmp`;
  try {
    await rm(draft, { force: true });
    const file = await open(draft, 'wx', 0o600);
    try {
      if (process.getuid?.() === 0) await Promise.all([chown(folder, uid, gid), file.chown(uid, gid)]);
      await file.writeFile(`${JSON.stringify({ version: VERSION, data }, null, 2)}\n`);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw error;
  }
  const directory = await open(folder, 'r');
  await directory.sync().finally(() => directory.close());
}

/** The key with which the CLI logs in. Being able to read it is the proof of being the owner. */
export async function readLocalKey(data: string): Promise<string | undefined> {
  return (await readSecret(secretPath(data, 'local'), localKeySchema))?.key;
}

export async function ensureLocalKey(data: string): Promise<string> {
  const stored = await readLocalKey(data).catch(() => undefined);
  if (stored !== undefined) return stored;
  const key = newKey();
  await writeSecret(secretPath(data, 'local'), { key });
  return key;
}
