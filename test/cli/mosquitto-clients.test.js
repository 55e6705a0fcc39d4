// The README's brew.
import { testBrew } from './mosquitto-clients.js';

testBrew(new URL('../../examples/recipes/pale-ale.xml', import.meta.url).pathname, 'mqttv311');
