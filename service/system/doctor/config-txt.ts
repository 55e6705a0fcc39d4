// Reads a Raspberry Pi's config.txt as its firmware does: with its includes, and its [filters].
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { BOOT_CONFIG } from '../../../drivers/trouble.js';

const DEEPEST_INCLUDE = 4;

/** The filters that a board sees, by its name in the device tree. The first that matches counts. */
const MODELS: [RegExp, string[]][] = [
  [/Compute Module 5/, ['pi5', 'cm5']],
  [/Compute Module 4S/, ['pi4', 'cm4s']],
  [/Compute Module 4/, ['pi4', 'cm4']],
  [/Compute Module 3 Plus/, ['pi3', 'pi3+', 'cm3+']],
  [/Compute Module 3/, ['pi3', 'cm3']],
  [/Pi 500/, ['pi5', 'pi500']],
  [/Pi 400/, ['pi4', 'pi400']],
  [/Pi 5/, ['pi5']],
  [/Pi 4/, ['pi4']],
  [/Pi 3 .*Plus/, ['pi3', 'pi3+']],
  [/Pi 3/, ['pi3']],
  [/Pi 2/, ['pi2']],
  [/Pi Zero 2/, ['pi0', 'pi0w', 'pi02']],
  [/Pi Zero W/, ['pi0', 'pi0w']],
  [/Pi Zero/, ['pi0']],
];

export interface BootLine {
  key: string;
  value: string;
  /** Such as "/boot/firmware/config.txt line 7". */
  place: string;
  /** False under a filter that cannot be judged from here, such as a monitor's name. */
  isCertain: boolean;
}

export interface BootConfig {
  /** The file to edit. */
  path: string;
  /** The model filters that this board sees. Empty for a board that is not known. */
  models: readonly string[];
  /** Those that apply to this board, or may. */
  lines: BootLine[];
}

export function readOptional(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** A filter replaces an earlier one of its kind. `holds` is undefined where that cannot be told. */
function judgeFilter(filter: string, models: readonly string[], serial = ''): { kind: string; holds?: boolean } {
  if (filter === 'none') return { kind: 'none', holds: false };
  if (/^(pi|cm)\d/.test(filter))
    return { kind: 'model', holds: models.length > 0 ? models.includes(filter) : undefined };
  if (filter.startsWith('0x')) return { kind: 'serial', holds: serial ? serial.includes(filter.slice(2)) : undefined };
  return { kind: filter.replace(/[=<>&:].*/, '') };
}

/** `root` is where /boot and /proc are. */
export function readBootConfig(root: string): BootConfig {
  const read = (path: string): string | undefined => readOptional(join(root, path));
  const board = read('/proc/device-tree/model') ?? '';
  const [, models = []] = MODELS.find(([pattern]) => pattern.test(board)) ?? [];
  const serial = read('/proc/device-tree/serial-number');
  const path = [BOOT_CONFIG, '/boot/config.txt'].find((place) => read(place) !== undefined) ?? BOOT_CONFIG;
  const filters = new Map<string, boolean | undefined>();
  const lines: BootLine[] = [];

  function take(file: string, depth: number): void {
    for (const [index, typed] of (read(file) ?? '').split(/\r\n?|\n/).entries()) {
      const text = typed.replace(/#.*/, '').trim();
      const filter = /^\[(.*)\]/.exec(text)?.[1]?.toLowerCase();
      const included = /^include\s+(\S+)/.exec(text)?.[1];
      const [, key, value = ''] = /^(\w+)=(.*)/.exec(text.replace(/\s/g, '')) ?? [];
      const states = [...filters.values()];
      if (filter === 'all') filters.clear();
      else if (filter !== undefined) {
        const { kind, holds } = judgeFilter(filter, models, serial);
        filters.set(kind, holds);
      } else if (states.includes(false)) continue;
      else if (included && depth < DEEPEST_INCLUDE) take(join(dirname(path), included), depth + 1);
      else if (key) lines.push({ key, value, place: `${file} line ${index + 1}`, isCertain: states.every(Boolean) });
    }
  }
  take(path, 0);
  return { path, models, lines };
}

export type Parameters = Record<string, string>;

/** `a=1,b` as `{ a: '1', b: 'on' }`. */
export const parametersOf = (words: readonly string[]): Parameters =>
  Object.fromEntries(words.map((word) => [word.split('=')[0] ?? '', word.split('=')[1] ?? 'on']));

export const isOn = (value: string | undefined): boolean => /^(on|y|yes|true|okay|[1-9]\d*)$/i.test(value ?? '');

/** The line that switches this `dtparam` on, unless a later one surely switches it off. */
export function enablingLine({ lines }: BootConfig, ...names: string[]): BootLine | undefined {
  let enabling: BootLine | undefined;
  for (const line of lines) {
    const given = line.key === 'dtparam' ? parametersOf(line.value.split(',')) : { [line.key]: line.value };
    const value = names.map((name) => given[name]).find((one) => one !== undefined);
    if (value === undefined) continue;
    if (isOn(value)) enabling = enabling?.isCertain ? enabling : line;
    else enabling = line.isCertain ? undefined : enabling && { ...enabling, isCertain: false };
  }
  return enabling;
}

export interface Overlay {
  name: string;
  parameters: Parameters;
  line: BootLine;
}

/** A `dtparam` line also sets the parameters of the overlay before it. */
export function overlaysOf({ lines }: BootConfig): Overlay[] {
  const overlays: Overlay[] = [];
  for (const line of lines) {
    const [name = '', ...rest] = line.value.split(/[,:]/);
    if (line.key === 'dtoverlay') overlays.push({ name, parameters: parametersOf(rest), line });
    if (line.key === 'dtparam') Object.assign(overlays.at(-1)?.parameters ?? {}, parametersOf([name, ...rest]));
  }
  return overlays;
}
