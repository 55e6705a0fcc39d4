import { round, toFahrenheit } from '../core/units/temperature.js';

export interface ProbeRow {
  /** Null where it is not known, as for a probe over MQTT. */
  address: string | null;
  name: string | null;
  temperature: number | null;
  problem?: string;
}

const NOTICEABLE_RISE = 0.5;

/** Lists probes, and points at the one that has warmed the most since the first list. */
export class ProbeTable {
  private readonly first = new Map<string | null, number>();

  lines(rows: readonly ProbeRow[]): string[] {
    if (rows.length === 0) return ['There is no probe on the 1-Wire bus: check the wires and the 4.7 kΩ pull-up.'];
    const rises = rows.map(({ address, name, temperature }) => {
      if (temperature === null) return 0;
      const start = this.first.get(address ?? name) ?? temperature;
      this.first.set(address ?? name, start);
      return temperature - start;
    });
    const most = Math.max(NOTICEABLE_RISE, ...rises);
    const width = Math.max('Name'.length, ...rows.map(({ name }) => name?.length ?? 0));
    const line = (address: string, name: string, rest: string): string =>
      `${address.padEnd(15)}  ${name.padEnd(width)}  ${rest}`;
    return [
      line('Address', 'Name', 'Temperature'),
      ...rows.map(({ address, name, temperature, problem }, index) => {
        const reading =
          temperature === null
            ? (problem ?? 'no reading')
            : `${temperature.toFixed(2).padStart(6)} °C  ${toFahrenheit(temperature).toFixed(1).padStart(5)} °F`;
        const mark = rises[index] === most ? `  <- warming, +${round(most, 1)} °C` : '';
        return line(address ?? '-', name ?? '-', reading + mark);
      }),
    ];
  }
}
