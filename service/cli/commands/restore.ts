import type { Command } from 'commander';
import { describeFiles } from '../../features/backup/contents.js';
import { restore } from '../../features/backup/replace.js';
import { addFolderOptions, dataFolder } from '../data.js';
import type { DataOptions } from '../data.js';

export function register(program: Command): void {
  addFolderOptions(program.command('restore <file>'))
    .description('check a backup, then put it in place of the stored data; kettled must be stopped')
    .action(async (file: string, options: DataOptions) => {
      const dir = dataFolder(options);
      const { manifest, before } = await restore(dir, file);
      console.log(`Restored ${describeFiles(Object.keys(manifest.sha256))} to ${dir}.`);
      if (before) console.log(`What it replaced is in ${before}.`);
    });
}
