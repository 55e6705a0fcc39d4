import { serveStand } from './stand-server.js';

serveStand();
