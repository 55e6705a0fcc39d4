// The entry point of the app for Home Assistant OS: main.js SUPERVISOR_URL DATA_FOLDER SHARE_FOLDER
import { messageOf } from '../../api/errors.js';
import { createLog } from '../log.js';
import { runApp } from './app.js';
import { Notices, asText } from './notices.js';
import { Supervisor } from './supervisor.js';

const [url, data, share] = process.argv.slice(2);
const token = process.env.SUPERVISOR_TOKEN;
if (!url || !data || !share || !token) {
  console.error("This is for Home Assistant's Supervisor to start. Anywhere else, use `kettled run`.");
  process.exit(2);
}

const log = await createLog(true);
const supervisor = new Supervisor(url, token);
const notices = new Notices(supervisor, log);
try {
  await runApp({ supervisor, notices, log, data, share });
  notices.set('stopped', null);
} catch (error) {
  // Someone with only a phone sees a notification sooner than a log.
  const text = `kettled has not started. Put this right, and start the app again.\n\n${messageOf(error)}`;
  notices.set('stopped', text, asText(text));
  await notices.deliver();
  process.exit(1);
}
