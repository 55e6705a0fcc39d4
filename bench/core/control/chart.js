// The README's chart: one mash under several laws, with a close-up of the error.

const SIZE = { width: 860, height: 520, left: 56, right: 20 };
const PANELS = {
  whole: { top: 76, bottom: 270, low: 48, high: 82, ticks: [50, 60, 70, 80], title: 'Liquid temperature, °C' },
  error: { top: 312, bottom: 474, low: -1, high: 3.5, ticks: [-1, 0, 1, 2, 3], title: 'Distance from the target, °C' },
};
const COLOURS = ['#0969da', '#d1570a', '#8c959f'];

const text = (x, y, words, more = '') => `<text x="${x}" y="${y}" ${more}>${words}</text>`;

/** `runs` is a list of `{ name, overshoot, points }`, the first on top. A point is `{ minutes, liquid, target }`. */
export function chart(title, runs) {
  const { width, height, left, right } = SIZE;
  const lastMinute = Math.max(...runs.map(({ points }) => points.at(-1).minutes));
  const x = (minutes) => (left + (minutes / lastMinute) * (width - left - right)).toFixed(1);

  const panel = (id, value) => {
    const { top, bottom, low, high, ticks, title } = PANELS[id];
    const y = (degrees) => (bottom - ((degrees - low) / (high - low)) * (bottom - top)).toFixed(1);
    const lines = runs.map(({ points }, index) => {
      const path = points.map((point) => `${x(point.minutes)},${y(Math.max(low - 1, value(point)))}`).join(' ');
      return `<polyline points="${path}" stroke="${COLOURS[index]}" stroke-width="${index === 0 ? 2.4 : 1.4}"/>`;
    });
    return [
      text(left, top - 8, title, 'font-weight="600"'),
      ...ticks.map((tick) => `<path d="M${left} ${y(tick)}H${width - right}" stroke="#d8dee4"/>`),
      ...ticks.map((tick) => text(left - 8, Number(y(tick)) + 4, tick, 'text-anchor="end"')),
      `<clipPath id="${id}"><rect x="${left}" y="${top}" width="${width - left - right}" height="${bottom - top}"/></clipPath>`,
      `<g clip-path="url(#${id})" fill="none" stroke-linejoin="round">`,
      ...lines.reverse(),
      '</g>',
    ];
  };

  const legend = runs.flatMap(({ name, overshoot }, index) => [
    `<path d="M${left + 262 * index} 42h20" stroke="${COLOURS[index]}" stroke-width="3"/>`,
    text(left + 262 * index + 26, 46, `${name}: ${overshoot.toFixed(2)} °C over`),
  ]);
  const minutes = Array.from({ length: Math.floor(lastMinute / 20) + 1 }, (_, index) => 20 * index);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13" fill="#24292f" role="img">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" rx="6" fill="#fff"/>`,
    text(left, 24, title, 'font-size="15" font-weight="600"'),
    ...legend,
    ...panel('whole', ({ liquid }) => liquid),
    ...panel('error', ({ liquid, target }) => liquid - target),
    ...minutes.map((minute) => text(x(minute), PANELS.error.bottom + 18, minute, 'text-anchor="middle"')),
    text((width + left) / 2, height - 10, 'Minutes', 'text-anchor="middle"'),
    '</svg>\n',
  ].join('\n');
}
