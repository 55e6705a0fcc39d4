import { existsSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { backupName, writeBackup } from '../../features/backup/archive.js';
import type { Packed } from '../../features/backup/archive.js';
import { describeFiles, listContents } from '../../features/backup/contents.js';
import { addClientOptions } from '../client.js';
import { addSimulateOption, dataFolder, existingFolder, findRemote, isAddressed } from '../data.js';
import type { DataOptions } from '../data.js';

type Options = DataOptions & { logs: boolean; force?: boolean };

async function save(path: string, options: Options): Promise<Packed & { source: string }> {
  const { logs } = options;
  // Reading the folder has no limit on size, so it comes first.
  const isEmpty = [...listContents(dataFolder(options), true)].length === 0;
  const remote = isAddressed(options) || isEmpty ? await findRemote(options) : null;
  if (!remote) {
    const source = existingFolder(options);
    if (isEmpty && !(options.data ?? options.config ?? options.simulate)) {
      throw new Error(
        `There is nothing to back up in ${source}: name another folder with --data, --config or --simulate.`,
      );
    }
    return { source, ...(await writeBackup(source, path, { logs, time: new Date() })) };
  }
  const sent = await remote.ask<Packed & { content: string }>('backup/create', { logs }).finally(() => remote.close());
  await writeFile(path, Buffer.from(sent.content, 'base64'), { flush: true });
  return { ...sent, source: 'the running kettled' };
}

async function backUp(target: string | undefined, options: Options): Promise<void> {
  const isFolder = target === undefined || statSync(target, { throwIfNoEntry: false })?.isDirectory();
  const path = isFolder ? join(target ?? '.', backupName('kettled', new Date())) : target;
  if (existsSync(path) && !options.force)
    throw new Error(`${path} exists: choose another name, or add --force to replace it.`);
  const { files, damaged, source } = await save(path, options);
  for (const name of damaged) console.error(`${name} is damaged and has no good copy, so it is not in the backup.`);
  console.log(`Backed up ${describeFiles(files)} from ${source} to ${path}.`);
}

export function register(program: Command): void {
  const command = program
    .command('backup [file]')
    .description('save the settings, recipes and logs in one file; safe during a brew');
  addClientOptions(command);
  addSimulateOption(command)
    .option('--no-logs', 'leave out the brew logs')
    .option('--force', 'replace the file if it exists')
    .action(backUp);
}
