import type { RigName } from '../api/types.js';

export interface StarterOptions {
  rig?: RigName;
  /** The addresses of the probes on the bus. */
  probes?: readonly string[];
  data?: string;
}

interface Starter {
  /** What each probe is for. */
  about: string;
  probes: string[];
  /** The lines between `primary` and `chiller`. */
  outputs: string;
}

const SPARE_ELEMENTS = `  ## Give each element its watts, for power sharing and energy. Spare a mechanical relay with least times on and off.
  #secondary: { gpio: 24, watts: 2000, minOnSeconds: 10, minOffSeconds: 10 }
  ## An output may also be on an I2C expander, or on a Tasmota, ESPHome or Shelly device.
  #sparge: { pcf8574: 0x20, pin: 0, inverted: true, watts: 1800 }`;
const PUMP = 'pump: { gpio: 27, inverted: false }';

const STARTERS: Record<RigName, Starter> = {
  kettle: {
    about: 'The one called kettle controls the heat.',
    probes: ['kettle'],
    outputs: `${SPARE_ELEMENTS}\n  #pump: { gpio: 27 }`,
  },
  'all-in-one': {
    about: 'This rig needs kettle under the malt pipe, and mash in the grain.',
    probes: ['kettle', 'mash'],
    outputs: `  ${PUMP}\n${SPARE_ELEMENTS}`,
  },
  rims: {
    about:
      'This rig needs kettle in the boil kettle, and outlet just after the tube. Put mash in the grain if you can.',
    probes: ['kettle', 'outlet', 'mash'],
    outputs: `  ## primary is in the boil kettle. The tube heats the mash, and only while the pump runs.
  tube: { gpio: 18, inverted: false }
  ${PUMP}
${SPARE_ELEMENTS}`,
  },
  herms: {
    about:
      'This rig needs kettle in the boil kettle, sparge in the tank, and outlet after the coil or mash in the grain.',
    probes: ['kettle', 'sparge', 'outlet', 'mash'],
    outputs: `  ## primary is in the boil kettle, and sparge in the hot liquor tank. The pump sends the wort through the coil.
  ## Give each element its watts, for power sharing and energy: { gpio: 18, watts: 3500 }
  sparge: { gpio: 18, inverted: false }
  ${PUMP}
  ## A pump or a stirrer that keeps the tank's water moving.
  #waterPump: { gpio: 24 }`,
  },
};

function probeLines(needed: readonly string[], found: readonly string[]): string {
  // With several, only warming one can tell which is in the kettle.
  if (found.length === 1 && needed.length === 1) return `  kettle: { ds18b20: ${found[0]} }`;
  const names = [...new Set([...needed, 'sparge'])];
  return Array.from({ length: Math.max(needed.length, found.length) }, (_, index) => {
    const address = found[index] ?? `28-00000000000${index + 1}`;
    return `  #${names[index] ?? `probe${index + 1}`}: { ds18b20: ${address} }`;
  }).join('\n');
}

/** A commented config for a rig on a Raspberry Pi. Each line that is commented out works as it stands. */
export function starterConfig({ rig = 'kettle', probes = [], data }: StarterOptions = {}): string {
  const starter = STARTERS[rig];
  return `## How this kettle is wired. Check it with \`kettled doctor\`, and restart kettled after a change.
## Remove a single # to use a line. Every key is described in docs/config.md, and the wiring in docs/hardware.md.

## The kettle's MQTT topics are under kettled/<id>/.
id: brewery
#name: Garage kettle

## How heat gets to the grain: kettle, all-in-one, rims or herms. See docs/rigs.md.
rig: ${rig}

## Where settings, recipes and logs are kept. The default is ~/.local/share/kettled.
${data ? `data: ${JSON.stringify(data)}` : '#data: /var/lib/kettled'}

## \`kettled probes\` lists the addresses: warm a probe in your hand to see which it is.
## ${starter.about}
## A probe left out here can be named over MQTT, with probe/name.
probes:
${probeLines(starter.probes, probes)}

## gpio is the GPIO (BCM) number, not the place on the header. CHECK EACH ONE against your wiring.
## Say "inverted: true" for a relay that is on while its pin is low, as on most relay boards.
outputs:
  primary: { gpio: 17, inverted: false }
${starter.outputs}
  ## A valve for the chiller's water.
  #chiller: { gpio: 19 }
  #buzzer: { gpio: 22 }
  ## A contactor ahead of the heaters, which opens when a relay has welded shut.
  #contactor: { gpio: 23 }
  ## A square wave for a watchdog relay. It stops when kettled does.
  #heartbeat: { gpio: 25 }

## Wire each between its pin and ground. The float switch and the stop button are closed while all is well.
inputs:
  #float: { gpio: 5 }
  #stop: { gpio: 6 }
  #up: { gpio: 12 }
  #down: { gpio: 13 }
  #heat: { gpio: 16 }
  #pump: { gpio: 26 }

panel:
  ## A 20x4 display with an I2C backpack.
  #lcd: { address: 0x27 }

## kettled runs a broker of its own, unless it is given one to join.
mqtt:
  #port: 1883
  #url: mqtt://homeassistant.local:1883
  #username: kettled
  #password: "change me"

## For \`kettled recipe sync\`. Make the key in Brewfather, under Settings, API: see docs/brewfather.md.
brewfather:
  #userId: your-user-id
  #apiKey: your-api-key

## Nothing on the network can raise these. Temperatures are in °C, or written as 230F.
limits:
  #ceiling: { kettle: 110, sparge: 90${rig === 'rims' ? ', tube: 90' : ''} }
  #manualHeatMinutes: 180
  #unattendedMinutes: 180
  #openBoilMinutes: 60
  #blindSpargeMinutes: 90
`;
}
