import { callFor } from '../doses.mjs';

export default function (msg, { context, env, node }) {
  // Nothing can acknowledge an outage, so its reminders end by themselves.
  const OFFLINE_ALERTS = 3;
  const WARNINGS = ['unattended', 'off-target'];
  const repeatMs = Math.max(1, Number(env.get('REPEAT_SECONDS')) || 120) * 1000;

  function alertsIn(state) {
    return [
      ...state.alarms.map(({ id, text, vessel }) => ({ type: 'alarm', id, text, vessel })),
      ...state.warnings.filter(({ id }) => WARNINGS.includes(id)).map((warning) => ({ type: 'warning', ...warning })),
      ...(state.prompt ? [{ type: 'prompt', ...state.prompt }] : []),
      // A finished brew still lists what was never acknowledged.
      ...state.additions
        .filter((addition) => addition.status === 'due' && state.mode !== 'idle')
        .map((addition) => ({ type: 'addition', id: addition.id, text: callFor(addition, context.get('display')) })),
    ];
  }

  if (msg.topic === 'state' || msg.topic === 'display') context.set(msg.topic, msg.payload);
  const state = context.get('state');
  if (state) context.set('brewing', state.mode !== 'idle');

  const offline = { type: 'offline', id: 'offline', text: 'kettled has gone offline in mid-brew. Check the kettle.' };
  const open = state ? alertsIn(state) : context.get('brewing') ? [offline] : [];
  const before = context.get('sent') ?? {};
  const sent = {};
  const due = [];
  for (const alert of open) {
    const key = [alert.type, alert.id, alert.vessel].join('/');
    const { count = 0, at = 0 } = before[key] ?? {};
    const spent = alert.type === 'offline' && count >= OFFLINE_ALERTS;
    // The distance, so that a clock which is set back does not silence the reminders.
    const send = !spent && Math.abs(Date.now() - at) >= repeatMs;
    sent[key] = send ? { count: count + 1, at: Date.now() } : { count, at };
    if (send) due.push({ payload: { ...alert, reminder: count } });
  }
  context.set('sent', sent);

  node.status({ fill: open.length ? 'yellow' : 'green', shape: 'dot', text: `${open.length} waiting` });
  return [due];
}
