import { serveGuard } from '../../dist/drivers/guard/serve.js';
import { openFileExpander } from './pretend.js';

serveGuard(openFileExpander(process.env.PRETEND_CHIP));
