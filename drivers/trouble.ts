import { codeOf } from '../service/api/errors.js';
import { hex } from '../service/core/units/plain.js';

export const BOOT_CONFIG = '/boot/firmware/config.txt';

/** A device that cannot be used. `key` is the config key to point at; EBUSY is worth another try. */
export class DeviceError extends Error {
  constructor(
    readonly key: string,
    message: string,
    readonly code = '',
  ) {
    super(message);
  }
}

export const isDenied = (error: unknown): boolean => ['EACCES', 'EPERM'].includes(codeOf(error));

export const describeDenial = (path: string, group: string): string =>
  `this user may not open ${path}: run \`sudo usermod -aG ${group} $USER\` and log in again, or pass the device to the container`;

/** The cause and the fix, to follow "Cannot use the …: ". */
export function describeI2cError(error: unknown, bus: number, address: number): string {
  const path = `/dev/i2c-${bus}`;
  const code = codeOf(error);
  if (isDenied(error)) return describeDenial(path, 'i2c');
  if (code === 'ENOENT') return `there is no ${path}: run \`sudo raspi-config nonint do_i2c 0\`, or correct the bus`;
  if (code === 'EBUSY')
    return `a kernel driver holds ${hex(address)} on ${path}: remove its overlay from ${BOOT_CONFIG}`;
  if (code === '') return (error as Error).message.replace(/\.$/, '');
  return `nothing answers at ${hex(address)} on ${path} (${code}): check its wiring, and its address with \`i2cdetect -y ${bus}\``;
}
