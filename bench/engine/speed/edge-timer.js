// Loaded into the service with --import. It starts the simulated kettle at the boil, where the heater pulses steadily,
// and prints how long after its due time each heater edge was driven.
import { Simulator } from '../../../dist/drivers/simulator/simulator.js';
import { Loop } from '../../../dist/service/engine/loop.js';

const { start } = Loop.prototype;
const { drive } = Simulator.prototype;
let [startedAt, controller, before] = [0, null, ''];

Loop.prototype.start = function () {
  Object.assign(this.simulator.vessels.kettle, { liquid: 100, probe: 100 });
  [startedAt, controller] = [performance.now(), this.controller];
  start.call(this);
};

Simulator.prototype.drive = function (levels) {
  const heaters = `${levels.primary} ${levels.sparge}`;
  if (heaters !== before) console.error(`edge ${performance.now() - startedAt - controller.nowMs}`);
  before = heaters;
  drive.call(this, levels);
};
