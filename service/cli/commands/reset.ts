import { createInterface } from 'node:readline';
import type { Command } from 'commander';
import { describeFiles } from '../../features/backup/contents.js';
import { reset } from '../../features/backup/replace.js';
import { addFolderOptions, existingFolder } from '../data.js';
import type { DataOptions } from '../data.js';

/** An input that ends without a line is a no. */
async function agrees(question: string): Promise<boolean> {
  process.stderr.write(question);
  const lines = createInterface({ input: process.stdin });
  const answer = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (answer.done || !process.stdin.isTTY) process.stderr.write('\n');
  return !answer.done && /^y(es)?$/i.test(answer.value.trim());
}

export function register(program: Command): void {
  addFolderOptions(program.command('reset'))
    .description('go back to the default settings, with no recipes or logs, leaving a backup; kettled must be stopped')
    .option('--keep-logs', 'leave the brew logs as they are')
    .option('-y, --yes', 'do not ask')
    .action(async (options: DataOptions & { keepLogs?: boolean; yes?: boolean }) => {
      const dir = existingFolder(options);
      const before = await reset(dir, !options.keepLogs, async (files) => {
        if (options.yes || (await agrees(`Remove ${describeFiles(files)} from ${dir}? A backup is made first. [y/N] `)))
          return;
        throw new Error('Nothing was changed. Answer yes, or add --yes, to reset.');
      });
      console.log(
        before
          ? `Reset ${dir}. To undo it: kettled restore ${before} --data ${dir}`
          : `There is nothing to reset in ${dir}.`,
      );
    });
}
