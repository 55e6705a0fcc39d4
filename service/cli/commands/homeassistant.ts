import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import type { Command } from 'commander';
import type { Rig } from '../../../homeassistant/dashboard/dashboard.js';
import { blueprintText } from '../../../homeassistant/install/blueprints.js';
import { messageOf } from '../../api/errors.js';
import { OUTPUTS } from '../../api/types.js';
import type { Info } from '../../api/types.js';
import { loadClientConfig, loadConfig } from '../../config/load.js';
import { addClientOptions, connectClient } from '../client.js';
import type { ClientOptions } from '../client.js';
import { askPassword } from '../password.js';

interface InstallOptions extends ClientOptions {
  token?: string;
  tokenFile?: string;
  replace?: boolean;
}

async function runningRig(options: ClientOptions): Promise<Rig> {
  const client = await connectClient(options);
  try {
    const info = await client.retained<Info>('info');
    if (!info.commands.includes('homeassistant/enter'))
      throw new Error('The kettled that is running is older than this command: restart it.');
    return { ...info, name: loadClientConfig(options).name };
  } finally {
    await client.close();
  }
}

function configuredRig(options: ClientOptions): Rig | null {
  if (loadClientConfig(options).file === null) return null;
  const { id, name, rig, probes, outputs, brewfather } = loadConfig(options);
  const fitted = OUTPUTS.filter((output) => outputs[output]);
  return { id, name, rig, probes: Object.keys(probes), outputs: fitted, brewfather: brewfather !== undefined };
}

async function findRig(options: ClientOptions): Promise<Rig> {
  try {
    return await runningRig(options);
  } catch (error) {
    const rig = configuredRig(options);
    if (!rig) throw error;
    console.error(`kettled: ${messageOf(error)} The dashboard follows the config file instead.`);
    return rig;
  }
}

/** Waits for the write, because a pipe takes only so much at once. */
const print = (text: string): Promise<void> => new Promise((resolve) => process.stdout.write(text, () => resolve()));

async function readToken({ token, tokenFile }: InstallOptions): Promise<string> {
  const given = token ?? (tokenFile === undefined ? process.env.HASS_TOKEN : readFileSync(tokenFile, 'utf8'));
  const text = (given ?? (await askPassword('Long-lived access token: '))).trim();
  if (text) return text;
  throw new Error('No token was given. Make a long-lived one in Home Assistant, in your profile under Security.');
}

async function askToReplace(): Promise<boolean> {
  if (!process.stdin.isTTY) return false;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const closed = once(terminal, 'close').then(() => '');
  const question = terminal.question('The dashboard has been edited. Replace it, and lose those edits? [y/N] ');
  const answer = await Promise.race([question.catch(() => ''), closed]);
  terminal.close();
  return /^y(es)?$/i.test(answer.trim());
}

async function installAt(url: string, options: InstallOptions): Promise<void> {
  const { install } = await import('../../../homeassistant/install/install.js');
  const rig = await findRig(options);
  const token = await readToken(options);
  const { dashboard, lines } = await install({ url, token, rig, mayReplace: () => options.replace ?? askToReplace() });
  await print(`${lines.join('\n')}\n`);
  if (dashboard === 'kept' && !process.stdin.isTTY) throw new Error('To replace the edited dashboard, add --replace.');
}

export function register(program: Command): void {
  const group = program.command('homeassistant').description('set up Home Assistant for this kettle');
  const install = group
    .command('install')
    .description('create or update the dashboard and the blueprints in Home Assistant')
    .argument('<address>', "Home Assistant's address, such as http://homeassistant.local:8123")
    .option('--token <text>', "an administrator's long-lived token (default: $HASS_TOKEN, or else it is asked for)")
    .option('--token-file <file>', 'a file that holds the token')
    .option('--replace', 'replace a dashboard that has been edited, without asking');
  addClientOptions(install).action(installAt);
  const dashboard = group.command('dashboard').description("print a dashboard for this kettle's probes and outputs");
  addClientOptions(dashboard).action(async (options: ClientOptions) => {
    const { dashboardYaml } = await import('../../../homeassistant/dashboard/dashboard.js');
    await print(dashboardYaml(await findRig(options)));
  });
  group
    .command('blueprint')
    .description('print the blueprint for phone notifications')
    .option('--script', 'print the one for pasting a recipe instead')
    .action(({ script }: { script?: boolean }) => print(blueprintText(script ? 'script' : 'automation')));
}
