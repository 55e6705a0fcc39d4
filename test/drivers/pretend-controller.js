// Holds the primary heater on through the real guard, and tells its parent of every change in the status.
import pino from 'pino';
import { openHardware } from '../../dist/drivers/hardware.js';
import { loadConfig } from '../../dist/service/config/load.js';
import { ALL_OFF } from '../../dist/service/core/control/switching.js';
import { openFileExpander } from './pretend.js';

const ignore = () => {};
const rig = await openHardware(
  loadConfig({ config: process.argv[2] }),
  {
    link: { subscribe: ignore },
    store: { file: () => ({ load: ignore }) },
    log: pino({ level: 'silent' }),
  },
  { entry: new URL('pretend-guard.js', import.meta.url), open: openFileExpander(process.env.PRETEND_CHIP) },
);
rig.onChange(() => process.send(rig.status()));
rig.onButton((key, down) => process.send({ key, down }));
setInterval(() => rig.drive({ ...ALL_OFF, primary: true }), 250);
process.on('SIGINT', () => rig.close().then(() => process.exit(0)));
process.on('disconnect', () => process.exit(1));
