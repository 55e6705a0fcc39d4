export default function (msg, { context }) {
  const EVERY_MS = 15000;
  const MOVED = 0.5;
  const { state, unit, readings } = msg.payload;
  const last = context.get('last') ?? { series: [] };

  // A null breaks the line, so an outage shows as a gap.
  if (!state) {
    context.set('last', { ...last, at: 0 });
    return [last.series.map((topic) => ({ topic, payload: { x: Date.now(), y: null } }))];
  }

  const session = state.session?.id ?? last.session;
  const afresh = session !== last.session || unit !== last.unit;
  const moved = state.target !== last.target || Math.abs(state.temperature - last.temperature) >= MOVED;
  if (!afresh && !moved && Math.abs(Date.now() - last.at) < EVERY_MS) return null;

  const [first, ...others] = readings.map(({ label, value }) => [label, value]);
  const values = [first, ['target', state.target], ...others].filter(Boolean);
  const shown = (celsius) =>
    celsius === null ? null : Math.round((unit === 'F' ? celsius * 1.8 + 32 : celsius) * 10) / 10;
  // The old target is drawn up to this moment, so that a change is a step and not a slope.
  if (!afresh && state.target !== last.target) values.splice(1, 0, ['target', last.target]);
  const points = values.map(([name, value]) => ({
    topic: `${name} °${unit}`,
    payload: { x: Date.now(), y: shown(value) },
  }));

  const series = points.map((point) => point.topic);
  context.set('last', { at: Date.now(), session, unit, series, target: state.target, temperature: state.temperature });
  return [afresh ? [{ payload: [] }, ...points] : points];
}
