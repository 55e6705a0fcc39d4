// Tells a data folder that version 0.1.0 has used. It wrote no settings file until a setting was changed, so the
// other files must tell: each of these has had a later format ever since.
import { closeSync, openSync, readSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const TELLING_FILES = ['schedule.json', 'recipes.json', 'recipe-watch.json', 'session.json', 'homeassistant.json'];
const HEAD_BYTES = 200;

function isInFormat1(path: string): boolean {
  try {
    const [file, head] = [openSync(path, 'r'), Buffer.alloc(HEAD_BYTES)];
    try {
      readSync(file, head);
    } finally {
      closeSync(file);
    }
    return /"version":\s*(\d+)/.exec(head.toString())?.[1] === '1';
  } catch {
    // Whoever owns the file reports what is wrong with it.
    return false;
  }
}

function logsIn(dir: string): string[] {
  try {
    return readdirSync(join(dir, 'logs'));
  } catch {
    return [];
  }
}

/** `without` names files that are about to go. */
export function isFromFirstRelease(dir: string, without: string[] = []): boolean {
  const oldestLog = logsIn(dir)
    .filter((name) => /^\d+\.jsonl$/.test(name))
    .sort()
    .slice(0, 1);
  return [...TELLING_FILES, ...oldestLog.map((name) => `logs/${name}`)].some(
    (name) => !without.includes(name) && isInFormat1(join(dir, name)),
  );
}
