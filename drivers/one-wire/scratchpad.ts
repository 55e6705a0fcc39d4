// Judges what w1_therm prints in w1_slave. The kernel checks only the CRC, which several kinds of nonsense pass.
import { CLONE_POWER_ON, isFallToPowerOn } from '../clones.js';

const FAMILY = { ds18s20: '10', max31850: '3b' };
const POWER_ON = 85;
const FAILED_CONVERSION = 0x07ff;
/** Byte 6 at power-on. A genuine DS18B20 changes it with each conversion; some clones never do. */
const UNCONVERTED = 0x0c;
const NEAR = 2;

export const BAD_READINGS = {
  silent: 'does not answer, or answers with a bad CRC: check its wires and the 4.7 kΩ pull-up',
  zeros: 'answers with zeros: its data wire is shorted to ground, or has no pull-up',
  'power-on': 'gives its power-on value of 85 °C: check its 3.3 V wire',
  'clone-power-on':
    'gives 25 °C, which is the power-on value of some clones: check its 3.3 V wire, or warm it a little',
  unconverted: 'could not finish measuring: check its 3.3 V wire',
  'out-of-range': 'gives a value that it cannot measure: replace it',
  open: 'has an open thermocouple: check its two wires',
  shorted: 'has its thermocouple shorted to ground or to power: use one with an insulated tip',
} as const;
export type BadReading = keyof typeof BAD_READINGS;

export function crc8(bytes: Uint8Array): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0x8c : crc >> 1;
  }
  return crc;
}

/** The kernel drops the fault bits, and gives whatever value stands beside them. */
function readMax31850(bytes: Buffer): number | BadReading {
  const faults = bytes.readUInt8(2) & 0b111;
  if (faults > 1) return 'shorted';
  if (faults === 1 || bytes.readUInt8(0) & 1) return 'open';
  return bytes.readUInt32LE(0) === 0 ? 'unconverted' : (bytes.readInt16LE(0) >> 2) / 4;
}

/** It counts in half degrees, and bytes 6 and 7 hold the rest. */
function readDs18s20(bytes: Buffer): number {
  const [halves, remaining, perDegree] = [bytes.readInt16LE(0), bytes.readUInt8(6), bytes.readUInt8(7)];
  return perDegree === 0 || remaining > perDegree ? halves / 2 : (halves >> 1) + 0.75 - remaining / perDegree;
}

/** Below 12 bits of resolution, the lowest bits mean nothing. */
function readDs18b20(bytes: Buffer): number {
  const unusedBits = 3 - ((bytes.readUInt8(4) >> 5) & 3);
  return ((bytes.readInt16LE(0) >> unusedBits) << unusedBits) / 16;
}

/** One for each probe: telling a real 85 °C from a reset takes its history. */
export class ScratchpadJudge {
  private last: number | null = null;
  private changesByte6 = false;

  /** `family` is the first two digits of the address. */
  constructor(private readonly family = '28') {}

  judge(text: string): number | BadReading {
    const [, digits] = /^((?:[\da-f]{2} ){9}): crc=[\da-f]{2} YES\n/.exec(text) ?? [];
    const bytes = Buffer.from(digits?.replaceAll(' ', '') ?? '', 'hex');
    if (bytes.length === 0 || crc8(bytes) !== 0) return 'silent';
    if (bytes.every((byte) => byte === 0)) return 'zeros';
    // The DS1825 has the same family, and is read as a DS18B20 is.
    if (this.family === FAMILY.max31850 && bytes.readUInt8(4) & 0x80) return readMax31850(bytes);
    if (bytes.readInt16LE(0) === FAILED_CONVERSION) return 'unconverted';
    const isDs18s20 = this.family === FAMILY.ds18s20;
    const celsius = isDs18s20 ? readDs18s20(bytes) : readDs18b20(bytes);
    const mayBeReset = bytes[6] === UNCONVERTED;
    if (celsius === POWER_ON && mayBeReset && (this.changesByte6 || !this.wasNear(POWER_ON))) return 'power-on';
    if (celsius === CLONE_POWER_ON && !isDs18s20 && this.isCloneReset(bytes)) return 'clone-power-on';
    if (celsius < -55 || celsius > 125) return 'out-of-range';
    // At a real 85 °C, a DS18S20 has the very bytes of its power-on.
    this.changesByte6 ||= !mayBeReset && !isDs18s20;
    return (this.last = celsius);
  }

  private wasNear(celsius: number): boolean {
    return this.last !== null && Math.abs(this.last - celsius) <= NEAR;
  }

  /** The clones that are known to start at 25 °C have other values than ff and 10 in bytes 5 and 7. */
  private isCloneReset(bytes: Buffer): boolean {
    if (bytes[5] !== 0xff || bytes[7] !== 0x10) return !this.wasNear(CLONE_POWER_ON);
    const showsConversion = bytes[6] === 0x10;
    return !showsConversion && isFallToPowerOn(this.last, CLONE_POWER_ON);
  }
}
