// One vessel's heating wired straight to a brewery, without the rest of the controller.
import { STIR_IN_SECONDS, randomBrewery } from '../../../bench/core/control/breweries.js';
import { Heating } from '../../../dist/service/core/heating.js';
import { describeRig } from '../../../dist/service/core/rig/rigs.js';
import { CONTROL } from './vessel.js';

const OWN_PROBE = { rims: 'outlet', herms: 'sparge' };

export class MashTun {
  duty = 0;
  malt = 'out';
  /** Overrides what the heating is told. */
  situation = {};
  /** Overrides the readings. Null is a lost probe. */
  faults = {};
  /** Since the last `mark()`, in °C over the target. */
  overshoot = 0;
  scald = 0;
  #onMs = 0;

  /** The water starts 12 °C under the strike, which is enough to learn it by. */
  constructor(kind, design = {}, { method = 'model', maxDifference = 3, strike = 56 } = {}) {
    this.brewery = randomBrewery(kind, 7, design);
    this.strike = strike;
    this.settings = { control: { ...CONTROL, method }, mash: { maxDifference }, boil: { temperature: 100 }, pump: {} };
    for (const body of this.brewery.bodies) body.temperature = strike - 12;
    for (const probe of Object.values(this.brewery.thermometers)) probe.sensed = strike - 12;
    this.brewery.onTheWay?.fill(strike - 12);
    this.restart();
  }

  restart(memory) {
    const { vessels, mash } = describeRig(this.brewery.rig);
    this.heating = new Heating(
      vessels.find(({ name }) => name === mash.vessel),
      mash,
      memory,
    );
    this.#onMs = 0;
  }

  /** The reading nearest to the grain. */
  get reading() {
    return this.readings.mash ?? this.readings.outlet ?? this.own;
  }

  mark() {
    this.overshoot = this.scald = -Infinity;
    return this;
  }

  tick(target, more) {
    const { brewery, heating, malt } = this;
    const readings = (this.readings = { ...brewery.readings(), ...this.faults });
    const reading = (this.own = readings[OWN_PROBE[brewery.rig] ?? 'kettle']);
    const viaPath = malt === 'in' || brewery.rig in OWN_PROBE;
    const situation = {
      ...{ settings: this.settings, probe: 'own', reading, allowed: true, elements: 'primary', watts: null, malt },
      ...{ minSwitchSeconds: 0, pump: { resting: false }, flowing: true, mostPower: 1 },
      path: viaPath ? { wort: readings.outlet ?? null, grain: readings.mash ?? null } : null,
      ...this.situation,
    };
    heating.thermostat.tick(1, this.#onMs, reading);
    this.duty = heating.share({ kind: target === null ? 'off' : 'hold', target, ...more }, situation) ?? 0;
    this.#onMs += 1000 * this.duty;
    brewery.advance({ [brewery.heater]: this.duty, pump: Number(situation.flowing) });
    if (target === null) return this.duty;
    this.overshoot = Math.max(this.overshoot, brewery.grain - target);
    this.scald = Math.max(this.scald, brewery.hottest - target);
    return this.duty;
  }

  /** Returns the duties. */
  run(seconds, target, more) {
    return Array.from({ length: seconds }, () => this.tick(target, more));
  }

  /** Returns the seconds that the reading took. */
  reach(target) {
    for (let seconds = 1; seconds < 7200; seconds++) {
      this.tick(target);
      if (this.reading >= target - 0.3) return seconds;
    }
    throw new Error(`stalled at ${this.reading} °C`);
  }

  /** Heats the water, stirs the malt in, and rests for a while. */
  mashIn() {
    this.reach(this.strike);
    this.malt = 'going-in';
    this.brewery.addMalt();
    this.run(STIR_IN_SECONDS, null);
    this.malt = 'in';
    this.run(600, this.strike - 4);
    return this.mark();
  }

  /** A whole step. Returns the overshoot. */
  step(target) {
    this.mark().reach(target);
    this.run(600, target);
    return this.overshoot;
  }
}
