// A regulator wired straight to a plant or to made-up readings, without the rest of the controller.
import { Plant } from '../../../bench/core/control/plant.js';
import { Regulator } from '../../../dist/service/core/control/regulator.js';

const STOCK = { kp: 100, ki: 100, kd: 100 };
export const CONTROL = {
  method: 'model',
  pid: { primary: STOCK, secondary: STOCK, both: STOCK },
  sampleMs: 1500,
  windowMs: 5000,
  pidStart: 3,
  tolerance: 0.3,
};

export class Vessel {
  duty = 0;
  overshoot = 0;
  warned = false;

  /** `input` overrides what the regulator is told. */
  constructor({ rig, conditions, memory, control, ...input } = {}) {
    this.plant = rig && new Plant({ ...rig }, conditions);
    this.regulator = new Regulator(memory);
    const usual = { probe: 'kettle', elements: 'primary', boiling: false, mixing: true, minSwitchSeconds: 0 };
    this.input = { ...usual, control: { ...CONTROL, ...control }, ...input };
  }

  /** One tick, or with `seconds: 0` a question between ticks. Returns the duty. */
  ask(reading, target, more) {
    this.duty = this.regulator.update({ ...this.input, seconds: 1, delivered: this.duty, reading, target, ...more });
    this.warned ||= this.regulator.warning !== null;
    return this.duty;
  }

  /** The duties for a reading that is a number or a function of the second. */
  feed(seconds, reading, target, more) {
    const at = typeof reading === 'function' ? reading : () => reading;
    return Array.from({ length: seconds }, (_, second) => this.ask(at(second), target, more));
  }

  /** Heats the plant for a second. `power` turns the duty asked into the one delivered. */
  tick(target, power = (duty) => duty) {
    const { plant } = this;
    this.duty = power(this.ask(plant.reading, target, { boiling: plant.reading >= 88 }));
    plant.advance(this.duty, this.input.mixing);
    if (target !== null) this.overshoot = Math.max(this.overshoot, plant.liquid - target);
  }

  run(seconds, target, power) {
    for (let second = 0; second < seconds; second++) this.tick(target, power);
  }

  /** Ramps to a target and rests there. Returns the overshoot. */
  reach(target, power) {
    this.overshoot = 0;
    const giveUpAt = this.plant.seconds + 4 * 3600;
    while (this.plant.liquid < target - 0.3) {
      if (this.plant.seconds > giveUpAt) throw new Error(`stalled at ${this.plant.liquid} °C`);
      this.tick(target, power);
    }
    this.run(600, target, power);
    return this.overshoot;
  }
}
