import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { VERSION } from '../system/version.js';
import { RIG_WORDS } from '../config/rigs.js';
import type { Config } from '../config/schema.js';

const SAMPLE = 'examples/recipes/pale-ale.xml';

function samplePath(): string {
  return existsSync(SAMPLE) ? SAMPLE : fileURLToPath(new URL(`../../../${SAMPLE}`, import.meta.url));
}

/** Where kettled listens, and three commands to try next. */
export function banner(
  { id, data, simulate, rig }: Config,
  speed: number,
  mqtt: { banner: string[]; clientFlags: string },
): string {
  const pace = speed === 1 ? '' : speed === 0 ? ', moved only by sim/step' : ` at ${speed} times real time`;
  const publish = ['mosquitto_pub', mqtt.clientFlags, `-t kettled/${id}/cmd/`].filter(Boolean).join(' ');
  return [
    `kettled ${VERSION} is running ${simulate ? `a simulated ${RIG_WORDS[rig]}${pace}` : `a real ${RIG_WORDS[rig]}`}, with its data in ${data}`,
    ...mqtt.banner,
    '',
    'Try next:',
    `  ${publish}recipe/import -f ${samplePath()}`,
    `  ${publish}recipe/load -m 'Garage Pale Ale'`,
    `  ${publish}brew/start -n`,
    '',
  ].join('\n');
}
