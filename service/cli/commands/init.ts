import { constants, copyFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { Option } from 'commander';
import type { Command } from 'commander';
import { listBus } from '../../../drivers/one-wire/bus.js';
import { isDenied } from '../../../drivers/trouble.js';
import { codeOf } from '../../api/errors.js';
import { RIGS } from '../../api/types.js';
import { CONFIG_PLACES, loadSections } from '../../config/load.js';
import { starterConfig } from '../../config/starter.js';

interface Options {
  config?: string;
  data?: string;
  rig?: string;
  force?: boolean;
  print?: boolean;
}

function keepCopy(path: string): void {
  let copy = `${path}.old`;
  for (let number = 2; existsSync(copy); number++) copy = `${path}.old${number}`;
  copyFileSync(path, copy, constants.COPYFILE_EXCL);
  console.log(`Kept the old config as ${copy}.`);
}

function init({ config, data, rig: named, force, print }: Options): void {
  // The file that is about to be written is not read: only the environment can move the bus.
  const env = { ...process.env, KETTLED_CONFIG: '' };
  const { oneWire, rig } = loadSections({ simulate: true, rig: named }, ['oneWire', 'rig'], env);
  const text = starterConfig({ rig, probes: listBus(oneWire.devices).probes, data: data && resolve(data) });
  if (print) return void process.stdout.write(text);
  const path = resolve(config ?? (process.env.KETTLED_CONFIG || CONFIG_PLACES[0]));
  if (!force && existsSync(path)) throw new Error(`${path} is already there: edit it, or add --force to start afresh.`);
  try {
    mkdirSync(dirname(path), { recursive: true });
    if (existsSync(path)) keepCopy(path);
    writeFileSync(path, text, { flush: true });
  } catch (error) {
    const fix = isDenied(error) ? 'use sudo, or name another file' : 'name another file';
    throw new Error(`Cannot write ${path} (${codeOf(error)}): ${fix} with --config.`, { cause: error });
  }
  console.log(
    `Wrote ${path}. Set its pins${rig === 'kettle' ? '' : ' and probes'} to match your wiring, then check it with \`kettled doctor\`.`,
  );
}

export function register(program: Command): void {
  program
    .command('init')
    .description('write a commented config file')
    .option('--config <file>', `where to write it (default: ./${CONFIG_PLACES[0]})`)
    .option('--data <dir>', 'the data folder to name in it')
    .addOption(new Option('--rig <name>', 'the kind of brewery (default: kettle)').choices(RIGS))
    .option('--force', 'replace the file if it is there, keeping a copy')
    .option('--print', 'print it, and write nothing')
    .action(init);
}
