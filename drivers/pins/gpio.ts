import { codeOf } from '../../service/api/errors.js';
import { DeviceError } from '../trouble.js';
import { firstKey } from './bank.js';
import type { Bank, GpioPlan, Pin } from './bank.js';
import { Chip } from './gpio-chip.js';
import type { Line } from './gpio-chip.js';

export function findChip(plan: GpioPlan): Chip {
  try {
    return Chip.find(plan.chip);
  } catch (error) {
    const reason = (error as Error).message.replace(/\.$/, '');
    throw new DeviceError(plan.chip ? 'gpio.chip' : firstKey(plan), `Cannot use GPIO: ${reason}.`);
  }
}

export const refusePin = (pin: Pin, reason: string, code?: string): DeviceError =>
  new DeviceError(pin.key, `Cannot use GPIO ${pin.line} for ${pin.key}: ${reason}.`, code);

export async function openGpio(plan: GpioPlan): Promise<Bank> {
  const chip = findChip(plan);
  const errors: DeviceError[] = [];
  // Every output that can be had is taken, and so switched off, even if another cannot.
  const take = (pins: Pin[], direction: 'input' | 'output'): { name: string; line: Line }[] =>
    pins.flatMap((pin) => {
      try {
        return [{ name: pin.name, line: chip.take(pin, direction) }];
      } catch (error) {
        const code = codeOf(error);
        errors.push(refusePin(pin, chip.obstacleTo(pin.line) ?? `the kernel refuses (${code}): choose another`, code));
        return [];
      }
    });
  const outputs = take(plan.outputs, 'output');
  const inputs = take(plan.inputs, 'input');
  chip.close();

  const failure = (error: unknown): Error =>
    new Error(`The GPIO chip ${chip.label} fails (${codeOf(error)}): restart kettled, or the Pi.`, { cause: error });
  const bank: Bank = {
    plan,
    async write(on) {
      const failures: unknown[] = [];
      for (const level of [false, true]) {
        for (const { line } of outputs.filter(({ name }) => on.includes(name) === level)) {
          try {
            line.set(level);
          } catch (error) {
            failures.push(error);
          }
        }
        if (failures.length > 0) throw failure(failures[0]);
      }
    },
    async read() {
      try {
        return inputs.flatMap(({ name, line }) => (line.get() ? [name] : []));
      } catch (error) {
        throw failure(error);
      }
    },
    awaitEdge(listener) {
      if (!inputs.every(({ line }) => line.hasEdges)) return false;
      for (const { line } of inputs) line.awaitEdge(listener);
      return true;
    },
    async close() {
      for (const { line } of [...outputs, ...inputs]) line.close();
    },
  };
  if (!errors[0]) return bank;
  await bank.close();
  throw errors[0];
}
