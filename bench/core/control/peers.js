// The laws that kettled is compared with. Each factory gives a function that is asked once a second, with the plant
// and the target, for the share of that second with the element on.

const limit = (value, most) => Math.min(most, Math.max(0, value));
const WINDOW = 5;

/** The share of second number `second` that a pulse at the start of each window covers. */
export const pulse = (duty, second) => limit(duty * WINDOW - (second % WINDOW), 1);

export const PEERS = {
  /** Its default gains of 100, on an output of 0 to 255. Full power to within 3 °C; nothing stops the integral. */
  BrewManiacEx() {
    const memory = { sum: 0, previous: null };
    return ({ reading, seconds }, target) => {
      const shortfall = target - reading;
      if (shortfall >= 3) return 1;
      const rise = reading - (memory.previous ?? reading);
      memory.previous = reading;
      memory.sum = limit(memory.sum + (100 / 250) * shortfall, 255);
      return pulse((100 * (shortfall - rise) + memory.sum) / 255, seconds);
    };
  },

  /** The PIDBoil plugin's default gains, in percent, sampled once a window. */
  'CraftBeerPi PID'() {
    const gains = { p: 117.0795, i: 0.2747, d: 41.58 };
    const memory = { sum: 0, previous: null, percent: 0 };
    return ({ reading, seconds }, target) => {
      if (seconds % WINDOW === 0) {
        const shortfall = target - reading;
        const slope = (reading - (memory.previous ?? reading)) / WINDOW;
        const pinned = memory.percent === 0 || memory.percent === 100;
        if (!pinned) memory.sum = limit(memory.sum + gains.i * shortfall * WINDOW, 100);
        memory.percent = limit(gains.p * shortfall + memory.sum - gains.d * slope, 100);
        memory.previous = reading;
      }
      return pulse(memory.percent / 100, seconds);
    };
  },

  'CraftBeerPi hysteresis': () => (plant, target) => Number(plant.reading < target),

  /**
   * Not a controller that could be built: it knows the rig and sees the liquid and the element. It asks for what
   * brings the heat in both to that of a kettle at rest on the target, within a window.
   */
  reference: () => (plant, target) => {
    const { elementLag, watts } = plant.rig;
    const joules = (liquid, flow) => liquid * plant.capacity + flow * elementLag;
    const holding = plant.lossAt(target);
    const wanting = joules(target, holding) - joules(plant.liquid, plant.flow);
    return limit((holding + wanting / WINDOW) / watts, 1);
  },
};
