// Subscribers and a flood of commands on the loopback port given, for a number of seconds.
import mqtt from 'mqtt';

const [port, subscribers, perSecond, seconds] = process.argv.slice(2).map(Number);
const connect = () => mqtt.connectAsync({ host: '127.0.0.1', port, reconnectPeriod: 0 });
for (let count = 0; count < subscribers; count++) await (await connect()).subscribeAsync('kettled/brewery/+');
const flooder = await connect();
await flooder.subscribeAsync('kettled/brewery/reply/#');
let replies = 0;
flooder.on('message', () => (replies += 1));
setInterval(() => {
  for (let count = 0; count < perSecond / 100; count++) flooder.publish('kettled/brewery/cmd/state/get', '');
}, 10);
setTimeout(() => {
  console.log(Math.round(replies / seconds));
  process.exit(0);
}, seconds * 1000);
