label: Strike water on time
info: |
  Starts the loaded schedule so that its strike water is ready at a set time of day.

  1. Double-click this tab and set its environment variables: `READY_AT` (by kettled's clock, such as `07:00`) and
     `SPARGE_WATER` (`yes` only if the sparge vessel is filled too).
  2. Load a recipe, and fill the kettle until the element is covered; on a RIMS or HERMS, the tun and the tube or tank.
  3. Press the button on **the kettle is filled**. That press answers kettled's question about the water.

  kettled then works out when to heat and keeps the time itself, so Node-RED need not stay up.
  Do not make the button fire by itself: the kettle would heat on a day when nobody had filled it.
env:
  READY_AT: '07:00'
  SPARGE_WATER: 'no'
nodes:
  setup:
    type: comment
    name: 'To set up: double-click this tab and set READY_AT under its environment variables'
    at: [2, 2]
  about-start:
    type: comment
    name: Load a recipe, cover the element with water, then press the button. The kettle will heat unattended.
    at: [2, 5]
  filled: { type: inject, name: the kettle is filled, at: [3, 7], to: [[start]] }
  start:
    type: kettled-command
    name: start for READY_AT
    command: brew/start
    payload: '{ "readyAt": $env("READY_AT") }'
    payloadType: jsonata
    at: [14, 7]
    to: [[water], []]
  water:
    type: kettled-command
    name: confirm the water
    command: brew/confirm
    payload: '{"prompt":"water"}'
    payloadType: json
    at: [26, 7]
    to: [[look], []]
  look: { type: kettled-command, name: get the state, command: state/get, at: [5, 12], to: [[asked], []] }
  asked:
    type: switch
    name: asked about sparge water?
    property: payload.prompt.id = "sparge-water"
    propertyType: jsonata
    rules: [{ t: 'true' }]
    outputs: 1
    at: [14, 12]
    to: [[sparge]]
  sparge:
    type: kettled-command
    name: answer SPARGE_WATER
    command: brew/confirm
    payload: '{ "prompt": "sparge-water", "choice": $env("SPARGE_WATER") }'
    payloadType: jsonata
    at: [28, 12]
    to: [[], []]
  about-cancel: { type: comment, name: 'Call it off. Once the water is ready, this does nothing.', at: [2, 16] }
  cancel: { type: inject, name: cancel, at: [3, 18], to: [[check]] }
  check: { type: kettled-command, name: get the plan, command: plan/get, at: [10, 18], to: [[early], []] }
  early:
    type: switch
    name: only water so far?
    # A brew that goes back from the boil asks about water again, so the stage alone does not tell.
    property: >-
      ($begun := payload.steps[status != "waiting"];
      $exists($begun) and $not($exists($begun[$not(stage in ["prepare", "prime", "delay", "strike"])])))
    propertyType: jsonata
    rules: [{ t: 'true' }]
    outputs: 1
    at: [20, 18]
    to: [[abort]]
  abort: { type: kettled-command, name: abort, command: brew/abort, at: [31, 18], to: [[], []] }
  about-ready: { type: comment, name: 'Ready: wire the lights or the coffee machine here', at: [2, 22] }
  reached: { type: kettled-event, name: reached, types: [reached], at: [2, 24], to: [[strike]] }
  strike:
    type: switch
    name: strike water?
    property: payload.stage
    rules: [{ t: eq, v: strike, vt: str }]
    outputs: 1
    at: [10, 24]
    to: [[ready]]
  ready: { type: debug, name: ready, complete: payload.text, at: [19, 24] }
  about-refusals: { type: comment, name: What kettled refused, at: [27, 22] }
  errors: { type: catch, name: errors, scope: null, uncaught: false, at: [27, 24], to: [[refused]] }
  refused: { type: debug, name: refused, complete: error.message, at: [34, 24] }
