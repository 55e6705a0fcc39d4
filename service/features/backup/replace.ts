// Restore and reset: both need the folder to themselves, and both leave a backup of what they replace.
import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { SETTINGS_FORMAT } from '../../engine/formats.js';
import { giveToOwnerOf, replaceFile } from '../../store/disk.js';
import { isFromFirstRelease } from '../../store/first-release.js';
import { encode } from '../../store/format.js';
import { FolderInUse, lockFolder } from '../../store/lock.js';
import { finishSwap, swapFiles } from '../../store/swap.js';
import { SPARE } from '../../store/writer.js';
import { backupName, readBackup, writeBackup } from './archive.js';
import type { Manifest } from './archive.js';
import { hasStoredBrew, isLog, listContents } from './contents.js';

const BACKUPS = 'backups';

type Action = 'restore' | 'reset';

async function withFolder<Result>(dir: string, action: Action, work: () => Promise<Result>): Promise<Result> {
  const unlock = await lockFolder(dir).catch((error: unknown) => {
    if (!(error instanceof FolderInUse)) throw error;
    throw new Error(
      hasStoredBrew(dir)
        ? `Cannot ${action} during a brew: finish or abort it, stop kettled, and try again.`
        : `Cannot ${action} while kettled is running on ${dir}: stop it (sudo systemctl stop kettled), and try again.`,
    );
  });
  try {
    await finishSwap(dir);
    if (hasStoredBrew(dir)) {
      throw new Error(
        `Cannot ${action} while an interrupted brew is stored in ${dir}: start kettled, and resume or discard it first.`,
      );
    }
    return await work();
  } finally {
    unlock();
  }
}

async function backUpFirst(dir: string, action: Action, logs: boolean): Promise<string> {
  const time = new Date();
  await mkdir(join(dir, BACKUPS), { recursive: true });
  let path = join(dir, BACKUPS, backupName(`before-${action}`, time));
  for (let copy = 2; existsSync(path); copy++) path = join(dir, BACKUPS, backupName(`before-${action}-${copy}`, time));
  await writeBackup(dir, path, { logs, time });
  await giveToOwnerOf(dir, [join(dir, BACKUPS), path]);
  return path;
}

const withSpares = (names: string[]): string[] => names.flatMap((name) => [name + SPARE, name]);

/** Files of version 0.1.0 that stay in the folder must not give the new contents that version's settings. */
async function keepDefaults(dir: string, incoming: string, leaving: string[]): Promise<void> {
  const path = join(incoming, 'settings.json');
  if (existsSync(path) || isFromFirstRelease(incoming) || !isFromFirstRelease(dir, leaving)) return;
  for (const copy of withSpares([path])) await replaceFile(copy, encode(SETTINGS_FORMAT.version, {}));
}

/** A backup without logs leaves the logs as they are. `before` is null if there was nothing to replace. */
export async function restore(dir: string, archive: string): Promise<{ manifest: Manifest; before: string | null }> {
  // The first pass writes nothing, so a bad file does not even create the folder.
  const manifest = await readBackup(archive, async () => undefined);
  await mkdir(dir, { recursive: true });
  return withFolder(dir, 'restore', async () => {
    const old = [...listContents(dir, manifest.logs)];
    const before = old.length > 0 ? await backUpFirst(dir, 'restore', manifest.logs) : null;
    await swapFiles(dir, async (incoming) => {
      await readBackup(archive, async ({ name, content }) => {
        await replaceFile(join(incoming, name), content);
        if (!isLog(name)) await replaceFile(join(incoming, name + SPARE), content);
      });
      await keepDefaults(dir, incoming, old);
      return withSpares(old);
    });
    return { manifest, before };
  });
}

/** Returns where the backup is, or null if there was nothing to reset. `confirm` throws to call it off. */
export function reset(dir: string, logs: boolean, confirm: (files: string[]) => Promise<void>): Promise<string | null> {
  return withFolder(dir, 'reset', async () => {
    const old = [...listContents(dir, logs)];
    if (old.length === 0) return null;
    await confirm(old);
    const before = await backUpFirst(dir, 'reset', logs);
    await swapFiles(dir, async (incoming) => {
      await keepDefaults(dir, incoming, old);
      return withSpares(old);
    });
    return before;
  });
}
