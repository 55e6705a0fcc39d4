// What the test found. It is built from fixed words, names and numbers: no topic, address, path or password gets in.
import { readFileSync } from 'node:fs';
import { release } from 'node:os';
import { describePlace } from '../../config/places.js';
import type { RelayEntry } from '../../config/devices.js';
import type { ProbeEntry } from '../../config/probes.js';
import type { Config } from '../../config/schema.js';
import { VERSION } from '../../system/version.js';

export interface Finding {
  verdict: 'ok' | 'FAILED' | 'skipped';
  subject: string;
  result: string;
}

const DRIVERS = ['ds18b20', 'ds18s20', 'max31850', 'iio', 'tasmota', 'shelly', 'esphome', 'mqtt'];

function kindOf(entry: Partial<RelayEntry & ProbeEntry>): string {
  if ((entry.gpio ?? entry.pcf8574) !== undefined)
    return `${describePlace(entry)}${entry.inverted ? ', inverted' : ''}`;
  return DRIVERS.find((driver) => driver in entry) ?? 'wired';
}

function board(): string[] {
  try {
    return [readFileSync('/proc/device-tree/model', 'utf8').replaceAll('\0', '')];
  } catch {
    return [];
  }
}

/** `cutShort` says why the test did not get to its end. */
export function reportOf(config: Config, findings: readonly Finding[], cutShort: string | null): string {
  const count = (wanted: Finding['verdict']): number => findings.filter(({ verdict }) => verdict === wanted).length;
  const machine = [`Node ${process.versions.node}`, `${process.platform} ${release()} ${process.arch}`, ...board()];
  const devices = (['probes', 'outputs', 'inputs'] as const).flatMap((section) => {
    const entries = Object.entries(config[section]) as [string, RelayEntry][];
    return entries.length > 0 ? `${section}: ${entries.map(([name, at]) => `${name} (${kindOf(at)})`).join(', ')}` : [];
  });
  const width = Math.max(0, ...findings.map(({ subject }) => subject.length));
  return [
    `kettled ${VERSION} commission report: ${config.simulate ? 'simulated ' : ''}${config.rig}`,
    machine.join(', '),
    ...devices,
    ...findings.map(({ verdict, subject, result }) => `${verdict.padEnd(7)}  ${subject.padEnd(width)}  ${result}`),
    `${count('ok')} ok, ${count('FAILED')} failed, ${count('skipped')} skipped.${cutShort ? ` Not finished: ${cutShort}.` : ''}`,
  ].join('\n');
}
