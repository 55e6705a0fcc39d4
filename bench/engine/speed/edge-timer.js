// `kettled run` from its modules, which unlike the bundle can be tapped. It starts the simulated kettle at the boil,
// where the heater pulses steadily, and prints how long after its due time each heater edge was driven.
import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { Simulator } from '../../../dist/drivers/simulator/simulator.js';
import { addRunOptions } from '../../../dist/service/cli/run-options.js';
import { serve } from '../../../dist/service/cli/serve.js';
import { tuneV8 } from '../../../dist/service/cli/v8-flags.js';
import { loadConfig } from '../../../dist/service/config/load.js';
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

tuneV8(process.argv.slice(2), setFlagsFromString);
const program = new Command();
addRunOptions(program.command('run'), '', ({ speed, ...flags }) => serve(loadConfig(flags), speed));
await program.parseAsync();
