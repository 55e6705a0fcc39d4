import { serveStand } from '../../dist/service/cli/commission/stand-server.js';
import { openFileExpander } from '../drivers/pretend.js';

serveStand({
  entry: new URL('../drivers/pretend-guard.js', import.meta.url),
  open: openFileExpander(process.env.PRETEND_CHIP),
});
