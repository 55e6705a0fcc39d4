export interface StarterOptions {
  /** The addresses of the probes on the bus. */
  probes?: readonly string[];
  data?: string;
}

function probeLines([first, ...others]: readonly string[]): string {
  // With several, only warming one can tell which is in the kettle.
  if (first && others.length === 0) return `  kettle: { ds18b20: ${first} }`;
  const names = ['kettle', 'sparge'];
  return (first ? [first, ...others] : ['28-0316a2791aff'])
    .map((address, index) => `  #${names[index] ?? `probe${index + 1}`}: { ds18b20: ${address} }`)
    .join('\n');
}

/** A commented config for one element on a Raspberry Pi. Each line that is commented out works as it stands. */
export function starterConfig({ probes = [], data }: StarterOptions = {}): string {
  return `## How this kettle is wired. Check it with \`kettled doctor\`, and restart kettled after a change.
## Remove a single # to use a line. Every key is described in docs/config.md, and the wiring in docs/hardware.md.

## The kettle's MQTT topics are under kettled/<id>/.
id: brewery
#name: Garage kettle

## Where settings, recipes and logs are kept. The default is ~/.local/share/kettled.
${data ? `data: ${JSON.stringify(data)}` : '#data: /var/lib/kettled'}

## \`kettled probes\` lists the addresses: warm a probe in your hand to see which it is.
## The one called kettle controls the heat. A probe left out here can be named over MQTT, with probe/name.
probes:
${probeLines(probes)}

## gpio is the GPIO (BCM) number, not the place on the header. CHECK EACH ONE against your wiring.
## Say "inverted: true" for a relay that is on while its pin is low, as on most relay boards.
outputs:
  primary: { gpio: 17, inverted: false }
  ## Give each element its watts, for power sharing and energy. Spare a mechanical relay with least times on and off.
  #secondary: { gpio: 24, watts: 2000, minOnSeconds: 10, minOffSeconds: 10 }
  ## An output may also be on an I2C expander, or on a Tasmota, ESPHome or Shelly device.
  #sparge: { pcf8574: 0x20, pin: 0, inverted: true, watts: 1800 }
  #pump: { gpio: 27 }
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
  #ceiling: { kettle: 110, sparge: 90 }
  #manualHeatMinutes: 180
  #blindSpargeMinutes: 90
`;
}
