// The grain as a second store of heat. Chooses the model that stands in for the estimator's, when a vessel is known
// or found not to be one body of liquid.
import { CIRCUITS, Circuit } from './circuit.js';
import type { Water } from './kettle.js';
import { Ledger } from './ledger.js';
import type { Mash } from './memory.js';
import { Mixing } from './mixing.js';
import { Pace } from './pace.js';
import type { Sample } from './step.js';

/** How a rig is known to carry heat to the grain: from under a malt pipe, through a tube, or through a tank's coil. */
export type Path = keyof typeof CIRCUITS;

/** A tube or a tank is apart from the mash, with or without malt in that. */
export const isApart = (path: Path | undefined): path is 'tube' | 'coil' => path === 'tube' || path === 'coil';

/** The space under a malt pipe heats about this many times faster than all the water did. */
const PIPE_GUESS = 3;
/** Above the first multiple of the water's rate it is a malt pipe. Surely under the second, it is none. */
const PIPE = { above: 1.3, notUnder: 1.1 };
/** A circuit is costly, so a plain kettle gets one only on suspicion. It then learns from this many past steps. */
const STEPS_KEPT = 90;

export class SecondStore {
  /** Null while the vessel is one body of liquid. */
  model: Circuit | Ledger | null = null;
  /** Of a tube or a tank. */
  pace: Pace | null = null;

  #path: Path | undefined;
  #water: Water | null = null;
  #circuit: Circuit | null = null;
  #ledger: Ledger | null = null;
  #mixing: Mixing | null = null;
  #past: Sample[] = [];

  /** What one probe has found the mash to be. */
  get found(): Mash | undefined {
    if (this.#path || !this.model) return undefined;
    return this.model === this.#circuit ? 'pipe' : 'bag';
  }

  get circuit(): Circuit | null {
    return this.model === this.#circuit ? this.#circuit : null;
  }

  /** °C a second that full power gives all that it heats, grain included. */
  get wholeRate(): number | undefined {
    const { circuit } = this;
    return (this.pace ?? this.#water)?.rate ?? (circuit ? circuit.rate / (1 + circuit.grainShare) : undefined);
  }

  /** For a tube or a tank. */
  beginApart(path: 'tube' | 'coil', reading: number): void {
    this.#path = path;
    this.model = this.#circuit = new Circuit(CIRCUITS[path], reading);
    this.pace = new Pace();
  }

  /** For a kettle with malt in it. `expected` is what the mash was last found to be, which holds until disproved. */
  beginMash(path: Path | undefined, water: Water | null, expected: Mash | undefined, reading: number): void {
    this.#path = path;
    this.#water = water;
    if (path || expected === 'pipe') this.model = this.#circuit = this.#newPipe(reading);
    if (path || !water) return;
    this.#ledger = new Ledger(water, reading);
    this.#mixing = new Mixing(water, reading);
    if (expected === 'bag') this.model = this.#ledger;
  }

  step(sample: Sample): void {
    const { power, reading, jumped } = sample;
    if (this.#circuit) teach(this.#circuit, sample);
    if (reading === null || jumped) this.pace?.interrupt();
    else this.pace?.learn(power, reading);
    this.#ledger?.learn(power, reading);

    const mixing = this.#mixing;
    if (!mixing) return;
    if (!this.#circuit && this.#past.push(sample) > STEPS_KEPT) this.#past.shift();
    mixing.heat(power);
    if (reading === null) return;
    if (jumped) return mixing.skipTo(reading);
    mixing.note(reading, sample);
    this.#choose(mixing, reading);
  }

  #choose({ outruns, trails, follows }: Mixing, reading: number): void {
    const { rate, rateDoubt } = this.#water as Water;
    const { circuit } = this;
    if (circuit) {
      if (follows || circuit.rate + 2 * circuit.rateDoubt < PIPE.notUnder * rate) this.model = null;
    } else if (this.model) {
      if (follows) this.model = null;
    } else if (trails) {
      this.model = this.#ledger;
    } else if (outruns) {
      this.#circuit ??= this.#replay(reading);
      if (this.#circuit.rate > PIPE.above * (1 + rateDoubt) * rate) this.model = this.#circuit;
    }
  }

  #replay(reading: number): Circuit {
    const circuit = this.#newPipe(this.#past[0]?.reading ?? reading);
    for (const sample of this.#past.splice(0)) teach(circuit, sample);
    return circuit;
  }

  #newPipe(reading: number): Circuit {
    const rate = this.#water ? PIPE_GUESS * this.#water.rate : CIRCUITS.pipe.rate;
    return new Circuit({ ...CIRCUITS.pipe, rate }, reading);
  }
}

function teach(circuit: Circuit, { power, flowing, reading, jumped, noise }: Sample): void {
  if (reading === null || jumped) circuit.coast(power, flowing, reading);
  else circuit.learn(power, flowing, reading, noise);
}
