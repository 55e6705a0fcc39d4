// The guard process with its native modules loaded, on a chip that only prints how long each switching took to arrive.
import { systemMs } from '../../../dist/drivers/clock.js';
import { serveGuard } from '../../../dist/drivers/guard/serve.js';
import { loadI2c, loadKoffi } from '../../../dist/drivers/native.js';

loadKoffi();
loadI2c();
let [sentAt, before] = [0, ''];
// Printed at the end, so that printing is not counted as the guard's work.
const hops = [];
process.on('disconnect', () => console.error(hops.map((ms) => `hop ${ms}`).join('\n')));
process.on('message', ({ at }) => (sentAt = at ?? sentAt));
serveGuard(async (plan) => ({
  plan,
  async write(on) {
    if (plan.outputs.length === 0) return;
    // The last switching off answers no drive.
    if (process.connected && String(on) !== before) hops.push(systemMs() - sentAt);
    before = String(on);
  },
  read: async () => [],
  awaitEdge: () => plan.kind === 'gpio',
  close: async () => {},
}));
