export default function (msg, { context, env, node }) {
  // Once closed at the target, the wort must be this much warmer to open it again, so that it does not chatter.
  const REOPEN_ABOVE = 1;
  const longestMs = (Number(env.get('MAX_OPEN_MINUTES')) || 180) * 60000;
  if (msg.topic === 'state' || msg.topic === 'outputs') context.set(msg.topic, msg.payload);
  const state = context.get('state');
  // Before the first word from kettled, a redeploy would only make the valve flutter.
  if (state === undefined) return null;

  function whyClosed() {
    if (!state) return 'kettled is offline';
    if (state.stage !== 'chill' && state.stage !== 'cool') {
      context.set('reached', null);
      return 'not chilling';
    }
    if (state.prompt) return 'waiting for the brewer';
    if (state.paused) return 'paused';
    if (state.alarms.length > 0) return 'alarm';
    if (state.temperature === null || state.target === null) return 'no reading';
    if (context.get('outputs')?.includes('chiller') && !state.outputs.chiller) return "kettled's chiller is closed";
    const margin = context.get('reached') === state.target ? REOPEN_ABOVE : 0;
    const reached = state.temperature <= state.target + margin;
    context.set('reached', reached ? state.target : null);
    return reached ? 'at the target' : null;
  }

  // kettled's unattended limit covers only its own outputs, and warm tap water may never reach the target.
  let reason = whyClosed();
  const since = reason ? null : (context.get('since') ?? Date.now());
  context.set('since', since);
  if (!reason && Date.now() - since >= longestMs) reason = 'open too long: pause and unpause';

  node.status(reason ? { fill: 'grey', shape: 'ring', text: reason } : { fill: 'blue', shape: 'dot', text: 'open' });
  return { topic: 'valve', payload: reason === null };
}
