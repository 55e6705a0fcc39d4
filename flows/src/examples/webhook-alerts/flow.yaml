label: Webhook alerts
info: |
  Posts prompts, due additions, alarms and the warnings `unattended` and `off-target` to a webhook, and repeats each
  until it has been dealt with in kettled. The coming boil is posted once.

  Double-click this tab and open its environment variables:

  - `WEBHOOK_URL`: where to post. Nothing is sent while it is empty.
  - `WEBHOOK_FORMAT`: `json` (Home Assistant, Slack, Discord, Gotify) or `text` (ntfy).
  - `REPEAT_SECONDS`: the time between reminders.
env:
  WEBHOOK_URL: ''
  WEBHOOK_FORMAT: json
  REPEAT_SECONDS: 120
nodes:
  setup:
    type: comment
    name: 'To set up: double-click this tab and fill in WEBHOOK_URL under its environment variables'
    at: [2, 2]
  about-reminders:
    type: comment
    name: Repeat until the prompt is answered, the addition acknowledged, or the alarm or warning gone
    info: Reminders follow the state, not events, so none is lost while Node-RED restarts.
    at: [2, 5]
  state: { type: kettled-state, name: state, nullWhenOffline: true, at: [2, 7], to: [[remind]] }
  display: { type: kettled-state, name: units, topic: settings, field: display, at: [2, 10], to: [[remind]] }
  clock: { type: inject, name: every second, repeat: '1', at: [3, 13], to: [[remind]] }
  remind: { type: function, name: what needs the brewer, func: !file remind.mjs, at: [13, 7], to: [[request]] }
  about-notices: { type: comment, name: Send once, at: [2, 16] }
  events:
    type: kettled-event
    name: soon, done
    types: [addition-soon, done, boil-soon]
    at: [2, 18]
    to: [[notice]]
  notice:
    type: change
    name: as an alert
    rules:
      - t: set
        p: payload
        pt: msg
        to: '{ "type": payload.type, "id": payload.id, "text": payload.text, "reminder": 0 }'
        tot: jsonata
    at: [14, 18]
    to: [[request]]
  test:
    type: inject
    name: send a test
    props: [{ p: payload }]
    payload: '{"type":"test","text":"The webhook works.","reminder":0}'
    payloadType: json
    at: [14, 21]
    to: [[request]]
  request: { type: function, name: write the request, func: !file request.mjs, at: [26, 11], to: [[post]] }
  post: { type: http request, name: post, at: [37, 11], to: [[refused]] }
  refused:
    type: switch
    name: refused?
    property: statusCode
    rules: [{ t: gte, v: '300', vt: num }]
    outputs: 1
    at: [37, 15]
    to: [[refusal]]
  refusal: { type: debug, name: webhook refused, complete: statusCode, at: [37, 18] }
