// An HD44780 with a 20x4 glass behind a PCF8574, after the datasheet. It shares nothing with the driver.
// Whatever the datasheet forbids goes into `violations`.

const BYTE_US = 90;
const DEGREE_DOTS = '.##..|#..#.|#..#.|.##..|.....|.....|.....|.....';
/** Where ROM A00 is not ASCII. */
const ROM = { 0x5c: '¥', 0x7e: '→', 0x7f: '←', 0xdf: '°' };

export class Hd44780 {
  violations = [];
  /** Characters written to the display's memory. */
  characters = 0;
  /** The length of each I2C write. */
  writes = [];
  plugged = true;
  #busUs = 0;

  constructor(nowMs, address = 0x27) {
    this.nowUs = () => nowMs() * 1000 + this.#busUs;
    this.bus = {
      i2cWrite: async (to, length, buffer) => {
        if (!this.plugged || to !== address) throw Object.assign(new Error('Remote I/O error'), { code: 'EREMOTEIO' });
        this.writes.push(length);
        this.#busUs += BYTE_US;
        for (const byte of buffer.subarray(0, length)) this.latch(byte);
      },
      close: async () => {},
    };
    this.powerOn();
  }

  /** The internal reset. The expander's pins start high. */
  powerOn() {
    Object.assign(this, { eightBits: true, twoLines: false, on: false, cursor: false, step: 1, shifts: false });
    Object.assign(this, { counter: 0, inCgram: false, shift: 0, half: null, pins: 0xff, functionSets: 0 });
    this.ddram = Array(128).fill(0x20);
    this.cgram = Array(64).fill(0x15);
    this.busyUntilUs = this.nowUs() + 40_000;
  }

  latch(pins) {
    this.#busUs += BYTE_US;
    const before = this.pins;
    this.pins = pins;
    const [rose, fell] = [~before & pins & 4, before & ~pins & 4];
    if (rose && (before ^ pins) & 3) this.violations.push('RS or RW changed as E rose');
    if (!fell || before & 2) return;
    if ((before ^ pins) & 0xf3) this.violations.push('data was not held as E fell');
    if (this.nowUs() < this.busyUntilUs) this.violations.push('written while busy');
    else this.strobe(before & 1, before >> 4);
  }

  /** DB0 to DB3 are not wired, and are pulled up. */
  strobe(isData, nibble) {
    if (!this.eightBits && this.half === null) return void (this.half = nibble);
    const byte = this.eightBits ? (nibble << 4) | 0x0f : (this.half << 4) | nibble;
    this.half = null;
    this.busyUntilUs = this.nowUs() + (isData ? this.#write(byte) : this.execute(byte));
  }

  /** Returns the microseconds that it takes. */
  execute(code) {
    const bit = (number) => Boolean(code & (1 << number));
    if (bit(7)) [this.inCgram, this.counter] = [false, code & 0x7f];
    else if (bit(6)) [this.inCgram, this.counter] = [true, code & 0x3f];
    else if (bit(5)) {
      [this.eightBits, this.twoLines] = [bit(4), bit(3)];
      return [4100, 100][this.functionSets++] ?? 37;
    } else if (bit(4)) {
      if (bit(3)) this.shift += bit(2) ? -1 : 1;
      else this.#move(bit(2) ? 1 : -1);
    } else if (bit(3)) [this.on, this.cursor] = [bit(2), bit(1) || bit(0)];
    else if (bit(2)) [this.step, this.shifts] = [bit(1) ? 1 : -1, bit(0)];
    else if (code !== 0) {
      if (code === 1) [this.ddram, this.step] = [Array(128).fill(0x20), 1];
      [this.inCgram, this.counter, this.shift] = [false, 0, 0];
      return 1520;
    }
    return 37;
  }

  #write(byte) {
    (this.inCgram ? this.cgram : this.ddram)[this.counter] = byte;
    if (!this.inCgram) this.characters += 1;
    if (!this.inCgram && this.shifts) this.shift += this.step;
    this.#move(this.step);
    return 41;
  }

  #move(by) {
    const next = this.counter + by;
    this.counter = this.inCgram ? next & 0x3f : ({ 0x28: 0x40, 0x68: 0, 0x3f: 0x27, '-1': 0x67 }[next] ?? next & 0x7f);
  }

  #glyph(code) {
    if (code >= 16) return ROM[code] ?? (code >= 0x20 && code < 0x7e ? String.fromCharCode(code) : '▒');
    const rows = this.cgram.slice((code & 7) * 8, (code & 7) * 8 + 8);
    const dots = rows.map((row) => (row & 0x1f).toString(2).padStart(5, '0')).join('|');
    return dots.replaceAll('0', '.').replaceAll('1', '#') === DEGREE_DOTS ? '°' : '▒';
  }

  /** What a person sees. The third and fourth rows are the second halves of the chip's two lines of 40. */
  get lines() {
    if (!this.on || !this.twoLines || this.cursor || !(this.pins & 8)) return null;
    return [0, 1, 2, 3].map((row) =>
      Array.from({ length: 20 }, (_, column) => {
        const position = ((((row >> 1) * 20 + column + this.shift) % 40) + 40) % 40;
        return this.#glyph(this.ddram[(row & 1) * 0x40 + position]);
      }).join(''),
    );
  }
}
