// What a Raspberry Pi does with its pins before kettled starts and after it dies.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Pin } from '../../../drivers/pins/bank.js';
import { BOOT_CONFIG } from '../../../drivers/trouble.js';
import { ok, risk } from './finding.js';
import type { Finding } from './finding.js';

/** From power-on, GPIO 0 to 8 are pulled up and the rest are pulled down. */
const LAST_PULLED_UP = 8;

function readOptional(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

function bootLines(root: string): string[] {
  const text = readOptional(join(root, BOOT_CONFIG)) ?? readOptional(join(root, '/boot/config.txt')) ?? '';
  return text.split('\n').map((line) => line.replace(/#.*|\s/g, ''));
}

/** Whether the last line such as `gpio=17,22-24=op,dh` for this pin drives it to this level. */
function isDrivenAtBoot(lines: string[], pin: number, level: 'dh' | 'dl'): boolean {
  const covers = (range: string): boolean => {
    const [from = NaN, to = from] = range.split('-').map(Number);
    return pin >= from && pin <= to;
  };
  const [, , settings = ''] =
    lines.map((line) => line.split('=')).findLast(([key, pins]) => key === 'gpio' && pins?.split(',').some(covers)) ??
    [];
  return ['op', level].every((word) => settings.split(',').includes(word));
}

export const hasOneWireOverlay = (root: string): boolean =>
  bootLines(root).some((line) => line.startsWith('dtoverlay=w1-gpio'));

export function checkStrictGpiod(label: string, root: string): Finding {
  const driver = label === 'pinctrl-rp1' ? 'pinctrl_rp1' : 'pinctrl_bcm2835';
  const persists = readOptional(join(root, `/sys/module/${driver}/parameters/persist_gpio_outputs`))?.trim();
  if (persists === 'N') return ok('strict_gpiod is set: the kernel lets go of a pin whose process has died.');
  const isWritten = bootLines(root).some((line) => /^dtparam=(.*,)?strict_gpiod(=(on|1|true|yes))?(,|$)/.test(line));
  const fix = isWritten ? 'reboot, or update the kernel' : `add "dtparam=strict_gpiod" to ${BOOT_CONFIG} and reboot`;
  const state = persists === undefined ? 'cannot be seen in this kernel' : 'is not in force';
  return risk(`strict_gpiod ${state}, so a pin may stay on if kettled and its guard die together: ${fix}.`);
}

export function checkBootLevels(outputs: readonly Pin[], root: string): Finding[] {
  const lines = bootLines(root);
  return outputs.flatMap(({ key, line, activeLow }) => {
    const off = activeLow ? 'dh' : 'dl';
    const isPulledOff = line <= LAST_PULLED_UP === activeLow;
    if (isPulledOff || key === 'outputs.heartbeat' || isDrivenAtBoot(lines, line, off)) return [];
    return risk(
      `GPIO ${line} is pulled ${activeLow ? 'low' : 'high'} from power-on, which can switch ${key} on before kettled starts: add "gpio=${line}=op,${off}" to ${BOOT_CONFIG}, and fit a 10 kΩ resistor to ${activeLow ? '3.3 V' : 'ground'}.`,
    );
  });
}
