// The GPIO character device, version 2. Sizes and offsets are those of linux/gpio.h, the same on 32 and 64 bits.
import { closeSync, existsSync, openSync, readSync, readdirSync } from 'node:fs';
import { getSystemErrorName } from 'node:util';
import type * as Koffi from 'koffi';
import { codeOf } from '../../service/api/errors.js';
import { loadKoffi } from '../native.js';
import { describeDenial, isDenied } from '../trouble.js';
import type { Pin } from './bank.js';

/** The header's chip on the Pi 5, the Pi 4, and the Pi 3 and Zero. Its number differs between kernels. */
export const HEADER_LABELS = ['pinctrl-rp1', 'pinctrl-bcm2711', 'pinctrl-bcm2835'];
export const CONSUMER = 'kettled';

const NAME_SIZE = 32;
const CHIP_INFO = { size: 68, label: 32, lines: 64 };
const LINE_INFO = { size: 256, consumer: 32, offset: 64, flags: 72 };
const LINE_REQUEST = { size: 592, offset: 0, consumer: 256, flags: 288, count: 560, fd: 588 };
const LINE_VALUES = { size: 16, bits: 0, mask: 8 };
/** The kernel keeps 16 events of 48 bytes for a line. */
const EVENTS_SIZE = 16 * 48;
const FLAG = { used: 1, activeLow: 2, input: 4, output: 8, edges: 16 | 32, up: 256, down: 512, none: 1024 };

const READ = 2;
const READ_WRITE = 3;
const request = (direction: number, number: number, size: number): number =>
  ((direction << 30) | (size << 16) | (0xb4 << 8) | number) >>> 0;
const GET_CHIP_INFO = request(READ, 0x01, CHIP_INFO.size);
const GET_LINE_INFO = request(READ_WRITE, 0x05, LINE_INFO.size);
const GET_LINE = request(READ_WRITE, 0x07, LINE_REQUEST.size);
const GET_VALUES = request(READ_WRITE, 0x0e, LINE_VALUES.size);
const SET_VALUES = request(READ_WRITE, 0x0f, LINE_VALUES.size);

let systemCall: ((fd: number, request: number, data: Buffer) => number) | undefined;

function ioctl(fd: number, number: number, data: Buffer): Buffer {
  systemCall ??= loadKoffi().load(null).func('int ioctl(int fd, unsigned long request, void *data)');
  if (systemCall(fd, number, data) >= 0) return data;
  const code = getSystemErrorName(-loadKoffi().errno());
  throw Object.assign(new Error(code), { code });
}

const textAt = (data: Buffer, at: number): string => data.toString('utf8', at, at + NAME_SIZE).split('\0')[0] ?? '';

/** One requested pin. Its values are logical: the kernel does the inverting. */
export class Line {
  private readonly values = Buffer.alloc(LINE_VALUES.size);

  private poll: Koffi.node.PollHandle | undefined;

  constructor(
    private readonly fd: number,
    readonly hasEdges: boolean,
  ) {
    this.values[LINE_VALUES.mask] = 1;
  }

  set(on: boolean): void {
    this.values[LINE_VALUES.bits] = Number(on);
    ioctl(this.fd, SET_VALUES, this.values);
  }

  get(): boolean {
    return ioctl(this.fd, GET_VALUES, this.values)[LINE_VALUES.bits] === 1;
  }

  /** Calls the listener once. Until it is asked again, a line that chatters wakes nobody. */
  awaitEdge(listener: () => void): void {
    const heard = (): void => {
      this.poll?.stop();
      try {
        readSync(this.fd, Buffer.allocUnsafe(EVENTS_SIZE));
      } catch {
        // A chip that has gone shows in the reading that follows.
      }
      listener();
    };
    if (this.poll) this.poll.start(heard);
    else this.poll = loadKoffi().node.poll(this.fd, heard);
  }

  close(): void {
    this.poll?.close();
    closeSync(this.fd);
  }
}

export class Chip {
  readonly label: string;
  readonly lines: number;
  private readonly fd: number;

  constructor(readonly path: string) {
    this.fd = openSync(path, 'r+');
    try {
      const info = ioctl(this.fd, GET_CHIP_INFO, Buffer.alloc(CHIP_INFO.size));
      this.label = textAt(info, CHIP_INFO.label);
      this.lines = info.readUInt32LE(CHIP_INFO.lines);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** `wanted` is a label or a path; by default, a Raspberry Pi's header. */
  static find(wanted?: string): Chip {
    const isPath = wanted?.startsWith('/') ?? false;
    const found = readdirSync('/dev').flatMap((name) => (/^gpiochip\d+$/.test(name) ? [`/dev/${name}`] : []));
    const paths = wanted && isPath ? [wanted].filter(existsSync) : found;
    const others: string[] = [];
    let denied: string | undefined;
    for (const path of paths) {
      try {
        const chip = new Chip(path);
        if (isPath || (wanted ? chip.label === wanted : HEADER_LABELS.includes(chip.label))) return chip;
        others.push(`${chip.label} (${path})`);
        chip.close();
      } catch (error) {
        if (isDenied(error)) denied ??= path;
        else if (codeOf(error) === '') throw error;
      }
    }
    if (denied) throw new Error(describeDenial(denied, 'gpio'));
    if (isPath) throw new Error(`${wanted} is not a GPIO chip: correct gpio.chip, or pass the device to the container`);
    if (others.length === 0) {
      throw new Error('this machine has no /dev/gpiochip: run kettled on the Pi, or pass the device to the container');
    }
    const missing = wanted ? `no GPIO chip is labelled ${wanted}` : "no GPIO chip is a Raspberry Pi's header";
    const fix = `set gpio.chip to the one that your wires go to, or pass that one to the container`;
    throw new Error(`${missing}: ${fix}. Here are ${others.join(', ')}`);
  }

  /** Who holds a line, or null when it is free. */
  holderOf(line: number): string | null {
    const info = Buffer.alloc(LINE_INFO.size);
    info.writeUInt32LE(line, LINE_INFO.offset);
    ioctl(this.fd, GET_LINE_INFO, info);
    return info.readUInt32LE(LINE_INFO.flags) & FLAG.used ? textAt(info, LINE_INFO.consumer) || 'the kernel' : null;
  }

  /** What stands in the way of using a line, with the fix; null when nothing does. */
  obstacleTo(line: number): string | null {
    if (line >= this.lines) return `${this.label} has lines 0 to ${this.lines - 1}: give the GPIO (BCM) number`;
    const holder = this.holderOf(line);
    if (holder === CONSUMER) return 'a running kettled holds it: stop that one first';
    return holder && `it is held by ${holder}: choose another pin, or turn that program or overlay off`;
  }

  /** An output is inactive from its first moment: the request that makes it an output also carries its level. */
  take(pin: Pin, direction: 'input' | 'output'): Line {
    const plain = FLAG[direction] | (pin.activeLow ? FLAG.activeLow : 0);
    const pulled = plain | (pin.pull ? FLAG[pin.pull] : 0);
    // Not every chip has interrupts or pulls. An input can do without the first, and an output without the second.
    const [best, least] = direction === 'input' ? [pulled | FLAG.edges, pulled] : [pulled, plain];
    try {
      return this.request(pin.line, best);
    } catch (error) {
      if (codeOf(error) === 'EBUSY') throw error;
      return this.request(pin.line, least);
    }
  }

  private request(line: number, flags: number): Line {
    const data = Buffer.alloc(LINE_REQUEST.size);
    data.writeUInt32LE(line, LINE_REQUEST.offset);
    data.write(CONSUMER, LINE_REQUEST.consumer);
    data.writeUInt32LE(flags, LINE_REQUEST.flags);
    data.writeUInt32LE(1, LINE_REQUEST.count);
    return new Line(ioctl(this.fd, GET_LINE, data).readInt32LE(LINE_REQUEST.fd), (flags & FLAG.edges) !== 0);
  }

  close(): void {
    closeSync(this.fd);
  }
}
