label: Chiller valve
info: |
  Opens a water valve while the wort is chilled, and closes it at the target, on a pause, a stop or an alarm, with no
  reading, and when kettled goes offline. If kettled has a `chiller` output, this valve is never open while that is
  closed.

  Double-click this tab and open its environment variables:

  - `VALVE_OPEN_URL`: fetched to open it, such as `http://valve.local/relay/0?turn=on&timer=60` for a Shelly.
  - `VALVE_CLOSE_URL`: fetched to close it, such as `http://valve.local/relay/0?turn=off`.
  - `REPEAT_SECONDS`: how often the position is sent again.
  - `MAX_OPEN_MINUTES`: it closes after this long at a stretch. A pause and its end open it again.

  Use a valve that closes without power, and a relay that switches off by itself when the requests stop (`timer=60`
  above). Then the water also stops if Node-RED or the network does.
env:
  VALVE_OPEN_URL: ''
  VALVE_CLOSE_URL: ''
  REPEAT_SECONDS: 20
  MAX_OPEN_MINUTES: 180
nodes:
  setup:
    type: comment
    name: "To set up: double-click this tab and fill in the valve's two URLs under its environment variables"
    at: [2, 2]
  about-decision: { type: comment, name: 'Decide: true is open, false is closed', at: [2, 5] }
  state: { type: kettled-state, name: state, nullWhenOffline: true, at: [2, 7], to: [[decide]] }
  fitted: { type: kettled-state, name: fitted, topic: info, field: outputs, at: [2, 10], to: [[decide]] }
  clock: { type: inject, name: every second, repeat: '1', at: [3, 13], to: [[decide]] }
  decide: { type: function, name: chilling?, func: !file decide.mjs, at: [10, 7], to: [[changes]] }
  changes: { type: rbe, name: on change, at: [18, 7], to: [[request, repeat]] }
  repeat:
    type: trigger
    name: and again
    op1type: nul
    op1: ''
    op2type: payl
    op2: ''
    duration: '${REPEAT_SECONDS}'
    units: s
    extend: true
    overrideDelay: false
    reset: ''
    bytopic: all
    topic: topic
    outputs: 1
    at: [18, 11]
    to: [[request, repeat]]
  about-valve:
    type: comment
    name: 'Switch: for a GPIO or MQTT valve, replace these'
    info: An MQTT valve must not be on kettled's own broker, which goes offline with kettled and could not close it.
    at: [27, 5]
  request: { type: function, name: choose the URL, func: !file request.mjs, at: [27, 7], to: [[valve]] }
  valve: { type: http request, name: valve, at: [37, 7], to: [[refused]] }
  refused:
    type: switch
    name: refused?
    property: statusCode
    rules: [{ t: gte, v: '300', vt: num }]
    outputs: 1
    at: [37, 11]
    to: [[refusal]]
  refusal: { type: debug, name: valve refused, complete: statusCode, at: [37, 14] }
