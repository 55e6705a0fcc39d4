// The checks by themselves, fed a second at a time.
import { DEFAULT_CEILINGS, describeRig } from '../../../dist/service/core/rig/rigs.js';
import { DEFAULT_LIMITS, HEALTHY } from '../../../dist/service/core/safety/inputs.js';
import { Safety } from '../../../dist/service/core/safety/safety.js';

export class Checks {
  seconds = 0;
  offsets = { kettle: 0, sparge: 0 };
  readings = {};
  raised = [];
  view = {
    unit: 'C',
    session: 'first',
    status: HEALTHY,
    boilTemperature: 99,
    ending: 'timer',
    running: [],
    boiling: false,
    mayBeEmpty: false,
    vessels: {
      kettle: {
        probe: 'kettle',
        inUse: true,
        heaters: ['primary', 'secondary'],
        controlled: true,
        target: null,
        boil: 'allowed',
        onMs: 0,
      },
      sparge: {
        probe: 'sparge',
        inUse: false,
        heaters: ['sparge'],
        controlled: false,
        target: null,
        boil: 'unwanted',
        onMs: 0,
      },
    },
  };

  constructor({ memory, limits, target = null } = {}) {
    this.safety = new Safety(
      describeRig('kettle', { ...DEFAULT_CEILINGS, ...limits?.ceiling }),
      { ...DEFAULT_LIMITS, ...limits },
      memory,
    );
    this.view.vessels.kettle.target = target;
  }

  get alarms() {
    return this.safety.alarms.map(({ id }) => id);
  }

  /** The kettle's heat is off, for an alarm or for a second look. */
  get cut() {
    return this.alarms.length > 0 || this.safety.doubt !== null;
  }

  get allows() {
    const { heat, pump, contactor } = this.safety.allows;
    return { ...heat, pump, contactor };
  }

  check() {
    this.raised.push(...this.safety.check(1000 * this.seconds, this.view));
  }

  /** One second with these raw readings, after each heater was on for its share of it. */
  tick(raw, on = {}) {
    this.seconds += 1;
    this.view.vessels.kettle.onMs += 1000 * (on.kettle ?? 0);
    this.view.vessels.sparge.onMs += 1000 * (on.sparge ?? 0);
    this.readings = this.safety.readProbes(1000 * this.seconds, raw, this.offsets);
    this.check();
  }

  /**
   * Feeds one vessel a reading, or a function of the seconds so far, while the other stays at 20 °C.
   * Returns the second at which a new alarm came, or null if none did.
   */
  feed(seconds, reading, { on = 0, vessel = 'kettle', hold = 1 } = {}) {
    const before = this.raised.length;
    for (let second = 1; second <= seconds; second += 1) {
      const value = typeof reading === 'function' ? reading(Math.ceil(second / hold) * hold) : reading;
      this.tick({ kettle: 20, sparge: 20, [vessel]: value }, { [vessel]: on });
      if (this.raised.length > before) return second;
    }
    return null;
  }
}

export const ramp = (from, perMinute) => (second) => Math.round((from + (perMinute * second) / 60) * 16) / 16;
export const settle = (from, to, lag) => (second) => Math.round((to + (from - to) * Math.exp(-second / lag)) * 16) / 16;
