label: kettled with core nodes
info: |
  Follows and drives a brew with nothing but Node-RED's own nodes.

  Set the host, user and password in the **kettled** broker. If kettled's id is not `brewery`, change it in the four
  MQTT inputs and in **address it**.

  Never retain a command, and keep QoS 0, so that none is delivered late. Make no button repeat: kettled takes each
  press for a person, and would go on heating with nobody there.
configs:
  broker:
    type: mqtt-broker
    name: kettled
    broker: 127.0.0.1
    port: '1883'
    clientid: ''
    autoConnect: true
    usetls: false
    protocolVersion: '4'
    keepalive: '15'
    cleansession: true
    autoUnsubscribe: true
nodes:
  setup: { type: comment, name: 'To set up: open any MQTT node and edit its broker', at: [2, 2] }
  about-watch: { type: comment, name: Watch, at: [2, 5] }
  availability-in:
    { type: mqtt in, name: availability, topic: kettled/brewery/availability, at: [2, 7], to: [[availability]] }
  availability: { type: debug, name: online?, at: [18, 7] }
  state-in: { type: mqtt in, name: state, topic: kettled/brewery/state, at: [2, 10], to: [[changes]] }
  changes: { type: rbe, name: new summary, property: payload.summary, at: [9, 10], to: [[summary]] }
  summary: { type: debug, name: what it is doing, complete: payload.summary, at: [18, 10] }
  event-in: { type: mqtt in, name: event, topic: kettled/brewery/event, at: [2, 13], to: [[needs]] }
  needs:
    type: switch
    name: needs you?
    property: payload.type
    rules: [{ t: regex, v: '^(prompt|addition|alarm|warning|boil-soon)$', vt: str, case: false }]
    outputs: 1
    at: [9, 13]
    to: [[todo]]
  todo: { type: debug, name: to do, complete: payload.text, at: [18, 13] }
  reply-in: { type: mqtt in, name: reply, topic: 'kettled/brewery/reply/#', at: [2, 16], to: [[failed]] }
  failed:
    type: switch
    name: an error?
    property: payload.status
    rules: [{ t: eq, v: error, vt: str }]
    outputs: 1
    at: [9, 16]
    to: [[refused]]
  refused: { type: debug, name: refused, complete: payload.error, at: [18, 16] }
  about-drive: { type: comment, name: 'Drive: each button sends the command in its topic', at: [2, 20] }
  stop:
    type: inject
    name: stop everything
    topic: stop
    props: &button [{ p: topic, vt: str }, { p: payload }]
    payload: '{}'
    payloadType: json
    at: [3, 22]
    to: [[address]]
  start:
    type: inject
    name: start the schedule
    topic: brew/start
    props: *button
    payload: '{}'
    payloadType: json
    at: [3, 24]
    to: [[address]]
  confirm:
    type: inject
    name: confirm the prompt
    topic: brew/confirm
    props: *button
    payload: '{}'
    payloadType: json
    at: [3, 26]
    to: [[address]]
  added:
    type: inject
    name: additions are in
    topic: addition/ack
    props: *button
    payload: '{}'
    payloadType: json
    at: [3, 28]
    to: [[address]]
  no-sparge:
    type: inject
    name: no sparge water
    topic: brew/confirm
    props: *button
    payload: '{"prompt":"sparge-water","choice":"no"}'
    payloadType: json
    at: [3, 30]
    to: [[address]]
  resume:
    type: inject
    name: resume after a stop
    topic: brew/confirm
    props: *button
    payload: '{"prompt":"resume","choice":"resume"}'
    payloadType: json
    at: [3, 32]
    to: [[address]]
  here:
    type: inject
    name: I am here
    topic: buzzer/silence
    props: *button
    payload: '{}'
    payloadType: json
    at: [3, 34]
    to: [[address]]
  address:
    type: change
    name: address it
    rules: [{ t: set, p: topic, pt: msg, to: '"kettled/brewery/cmd/" & topic', tot: jsonata }]
    at: [16, 27]
    to: [[publish]]
  publish: { type: mqtt out, name: command, broker: broker, topic: '', qos: '0', retain: 'false', at: [24, 27] }
