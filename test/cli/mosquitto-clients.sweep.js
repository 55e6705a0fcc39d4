import { testBrew } from './mosquitto-clients.js';

const { KETTLED_SHARED } = process.env;

for (const name of ['beersmith-kolsch-90min.xml', 'brewfather-hopstand-80c.xml']) {
  testBrew(KETTLED_SHARED && `${KETTLED_SHARED}/recipes/${name}`, 'mqttv5');
}
