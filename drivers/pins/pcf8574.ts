import type { PromisifiedBus } from 'i2c-bus';
import { hex } from '../../service/core/units/plain.js';
import { claim } from '../claim.js';
import { loadI2c } from '../native.js';
import { DeviceError, describeI2cError } from '../trouble.js';
import { firstKey } from './bank.js';
import type { Bank, ExpanderPlan } from './bank.js';

export type Bus = Pick<PromisifiedBus, 'i2cRead' | 'i2cWrite' | 'close'>;

export const openBus = async (bus: number): Promise<Bus> => loadI2c().openPromisified(bus);

export const expanderError = (plan: ExpanderPlan, error: unknown): DeviceError =>
  new DeviceError(firstKey(plan), `Cannot use the PCF8574: ${describeI2cError(error, plan.bus, plan.address)}.`);

/** Every pin that is not an output stays high, which is how this chip makes it an input. */
export const latchFor = (plan: ExpanderPlan, on: readonly string[]): number =>
  plan.outputs.reduce((byte, pin) => (on.includes(pin.name) === pin.activeLow ? byte & ~(1 << pin.line) : byte), 0xff);

export async function openExpander(plan: ExpanderPlan, open = openBus): Promise<Bank> {
  const explain = (error: unknown): never => {
    throw expanderError(plan, error);
  };
  const bus = await open(plan.bus).catch(explain);
  const release = await claim(`i2c-${plan.bus} ${hex(plan.address)}`);
  const bank: Bank = {
    plan,
    async write(on) {
      await bus.i2cWrite(plan.address, 1, Buffer.of(latchFor(plan, on))).catch(explain);
    },
    async read() {
      const { buffer } = await bus.i2cRead(plan.address, 1, Buffer.alloc(1)).catch(explain);
      const isLow = (line: number): boolean => (buffer.readUInt8() & (1 << line)) === 0;
      return plan.inputs.flatMap((pin) => (isLow(pin.line) === pin.activeLow ? [pin.name] : []));
    },
    async close() {
      release?.();
      await bus.close().catch(() => undefined);
    },
  };
  try {
    if (!release) {
      const reason = 'a running kettled holds it: stop that one first';
      throw new DeviceError(firstKey(plan), `Cannot use the PCF8574 at ${hex(plan.address)}: ${reason}.`, 'EBUSY');
    }
    await bank.write([]);
    return bank;
  } catch (error) {
    await bank.close();
    throw error;
  }
}
