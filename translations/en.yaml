# The words of the app's form. Its fields are in config.yaml.
configuration:
  simulate:
    name: Simulated kettle
    description: While this is on, no relay is switched. Turn it off once your relays and probes are below.
  speed:
    name: Speed of the simulation
    description: At 60, a minute passes each second. A real kettle runs in real time.
  name:
    name: Name
    description: Of the device and its dashboard.
  rig:
    name: Rig
    description: kettle is one vessel with one probe. all-in-one adds a probe in the grain. rims and herms have a mash tun of their own.
  relays:
    name: Relays
    description: One for each heater, pump or valve. A real kettle needs primary.
    fields:
      output:
        name: What it switches
        description: primary and secondary heat the kettle, sparge the sparge water or a HERMS tank, and tube a RIMS tube.
      device: &device
        name: Kind of device
        description: Choose mqtt for any other.
      topic: &topic
        name: Topic
        description: Tasmota's topic, Shelly's MQTT prefix or ESPHome's topic prefix. For mqtt, the whole topic.
      watts:
        name: Watts
        description: Of a heater, for energy and for sharing one supply.
      minSeconds:
        name: Least seconds on and off
        description: Spares a relay that clicks. Left empty, it is 15 for a heater on Tasmota or Shelly. Put 0 for a solid-state relay.
      channel:
        name: Channel
        description: On a Tasmota (from 1) or a Shelly (from 0) with several relays.
      entity:
        name: Entity
        description: ESPHome only. The relay's id in its topics.
      state:
        name: State topic
        description: mqtt only. Where the relay answers every command.
      onPayload:
        name: Payload for on
        description: mqtt only, if it is not ON.
      offPayload:
        name: Payload for off
        description: mqtt only, if it is not OFF.
      field: &field
        name: Field
        description: mqtt only. Where the value is, if the device sends JSON.
      selfExpiring:
        name: It goes off by itself
        description: mqtt only, and required there. Without it, a lost network leaves the heater on. It must take no more than 3 s.
  probes:
    name: Probes
    description: A real kettle needs the one called kettle.
    fields:
      name:
        name: Where it is
        description: mash is in the grain, and outlet after a RIMS tube or a HERMS coil.
      device: *device
      topic: *topic
      sensor:
        name: Sensor
        description: Tasmota only, if it is not DS18B20. A name such as DS18B20-2, or the probe's Id.
      channel:
        name: Channel
        description: Shelly only, if it is not 100.
      entity:
        name: Entity
        description: ESPHome only. The sensor's id in its topics.
      field: *field
      unit:
        name: Unit
        description: ESPHome and mqtt only, if the device does not send °C.
  ceiling:
    name: Highest temperatures
    description: Above these the heat goes off with an alarm. They are in °C, or written as 230F.
    fields:
      kettle:
        name: Kettle
        description: Left empty, 110.
      sparge:
        name: Sparge water or HERMS tank
        description: Left empty, 90.
      tube:
        name: RIMS tube
        description: Left empty, 90.
  limits:
    name: Longest times
    description: In minutes. After these the heat goes off with an alarm.
    fields:
      unattendedMinutes:
        name: Heating with nobody there and no timer
        description: Left empty, 180.
      openBoilMinutes:
        name: Boiling with nobody there and no timer
        description: Left empty, 60.
      manualHeatMinutes:
        name: Manual mode with nobody there
        description: Left empty, 180.
      blindSpargeMinutes:
        name: A sparge heater that has no probe
        description: Left empty, 90.
  brewfather:
    name: Brewfather
    description: For syncing recipes. Make a key in Brewfather, under Settings, API.
    fields:
      userId:
        name: User id
      apiKey:
        name: API key
  broker:
    name: Another broker
    description: Leave this empty to use the Mosquitto broker app.
    fields:
      url:
        name: Address
        description: Such as mqtt://192.168.1.10:1883.
      username:
        name: User name
      password:
        name: Password
  dashboard:
    name: Install the dashboard
    description: At each start. One that you have edited is left as it is.
  id:
    name: Id
    description: In topics and entity ids. Left empty, brewery. Set it if another kettled uses the same broker.
