label: Brew-day panel
info: |
  A panel for phone or desktop at `/dashboard/brew`. It needs `@flowfuse/node-red-dashboard`.

  Whoever can open it can switch the heaters. kettled's `docs/node-red.md` says how to give it a password.
configs:
  dashboard:
    type: ui-base
    name: Brewery
    path: /dashboard
    appIcon: ''
    includeClientData: true
    acceptsClientConfig: [ui-notification, ui-control]
    showPathInSidebar: false
    headerContent: page
    navigationStyle: default
    titleBarStyle: fixed
    showReconnectNotification: true
    notificationDisplayTime: 1
    showDisconnectNotification: true
    allowInstall: false
  theme:
    type: ui-theme
    name: Copper
    colors: { surface: '#33261c', primary: '#a4500f', bgPage: '#f5f1ec', groupBg: '#ffffff', groupOutline: '#ddd4c9' }
    sizes: { density: default, pagePadding: 12px, groupGap: 12px, groupBorderRadius: 8px, widgetGap: 12px }
  brew-page: { type: ui-page, name: Brew, path: /brew, icon: pot-steam, order: 1 }
  recipes-page: { type: ui-page, name: Recipes, path: /recipes, icon: book-open-variant, order: 2 }
  tools-page: { type: ui-page, name: Calculators and logs, path: /tools, icon: calculator, order: 3 }
  now-group: { type: ui-group, name: Now, page: brew-page, order: 1, showTitle: false }
  chart-group: { type: ui-group, name: Chart, page: brew-page, order: 2, showTitle: false, className: k-chart }
  controls-group: { type: ui-group, name: Controls, page: brew-page, order: 3 }
  plan-group: { type: ui-group, name: Plan, page: brew-page, order: 4, className: k-tall }
  additions-group: { type: ui-group, name: Additions, page: brew-page, order: 5 }
  recipes-group: { type: ui-group, name: Saved recipes, page: recipes-page, order: 1 }
  schedule-group: { type: ui-group, name: Schedule, page: recipes-page, order: 2 }
  calculators-group: { type: ui-group, name: Calculators, page: tools-page, order: 1 }
  logs-group: { type: ui-group, name: Brew logs, page: tools-page, order: 2 }
nodes:
  setup:
    type: comment
    name: 'Deploy, then open /dashboard/brew. Whoever can open it can switch the heaters: give it a password.'
    at: [2, 2]
  about-view: { type: comment, name: 'Show: every card gets what kettled last said', at: [2, 5] }
  state: { type: kettled-state, name: state, nullWhenOffline: true, at: [2, 7], to: [[view]] }
  settings: { type: kettled-state, name: settings, topic: settings, at: [2, 10], to: [[view]] }
  info: { type: kettled-state, name: info, topic: info, at: [2, 13], to: [[view]] }
  schedule: { type: kettled-state, name: schedule, topic: schedule, at: [2, 16], to: [[view]] }
  recipes: { type: kettled-state, name: recipes, topic: recipes, at: [2, 19], to: [[view]] }
  plan: { type: kettled-state, name: plan, topic: plan, at: [2, 22], to: [[view]] }
  events: { type: kettled-event, name: notices, types: [warning, boil-soon, change], at: [2, 25], to: [[view]] }
  view:
    type: function
    name: gather
    func: !file view.mjs
    initialize: !stepKinds part extend mustAnswer heatsInPause timer holds
    outputs: 2
    outputLabels: [live, library]
    at: [12, 13]
    to:
      - [banner, now-card, controls-card, additions-card, points]
      - [plan-card, recipes-card, schedule-card, calculators-card, logs-card]
  banner:
    {
      type: ui-template,
      name: banner,
      templateScope: 'widget:ui',
      ui: dashboard,
      format: !file banner.vue,
      at: [22, 4],
    }
  now-card: { type: ui-template, name: now, group: now-group, format: !file now.vue, at: [22, 6] }
  controls-card: { type: ui-template, name: controls, group: controls-group, format: !file controls.vue, at: [22, 8] }
  additions-card:
    { type: ui-template, name: additions, group: additions-group, format: !file additions.vue, at: [22, 10] }
  points: { type: function, name: chart points, func: !file points.mjs, at: [22, 12], to: [[chart]] }
  chart:
    type: ui-chart
    name: chart
    group: chart-group
    label: ''
    order: 1
    chartType: line
    category: topic
    categoryType: msg
    xAxisType: time
    xAxisLabel: ' '
    xAxisProperty: x
    xAxisPropertyType: property
    xAxisFormat: ''
    xAxisFormatType: '{HH}:{mm}'
    yAxisProperty: 'y'
    yAxisPropertyType: property
    xmin: ''
    xmax: ''
    ymin: ''
    ymax: ''
    bins: 10
    action: append
    pointShape: 'false'
    pointRadius: 0
    showLegend: true
    removeOlder: 24
    removeOlderUnit: '3600'
    removeOlderPoints: '3000'
    colors: ['#c2410c', '#57534e', '#0369a1', '#15803d', '#7e22ce', '#a16207']
    textColor: ['#666666']
    textColorDefault: true
    gridColor: ['#e5e5e5']
    gridColorDefault: true
    interpolation: linear
    width: 0
    height: 6
    at: [31, 12]
    to: [[]]
  plan-card: { type: ui-template, name: plan, group: plan-group, format: !file plan.vue, at: [22, 15] }
  recipes-card: { type: ui-template, name: recipes, group: recipes-group, format: !file recipes.vue, at: [22, 17] }
  schedule-card: { type: ui-template, name: schedule, group: schedule-group, format: !file schedule.vue, at: [22, 19] }
  calculators-card:
    { type: ui-template, name: calculators, group: calculators-group, format: !file calculators.vue, at: [22, 21] }
  logs-card: { type: ui-template, name: logs, group: logs-group, format: !file logs.vue, at: [22, 23] }
  about-commands:
    type: comment
    name: 'Act: a card calls kettled.ask(command, payload), and the reply goes back to it'
    at: [2, 28]
  bridge:
    type: ui-template
    name: requests and dialogs
    templateScope: 'widget:ui'
    ui: dashboard
    format: !file bridge.vue
    at: [3, 31]
    to: [[command]]
  command:
    type: kettled-command
    name: send it
    payload: payload
    payloadType: msg
    timeout: 30
    at: [16, 31]
    to: [[reply], [reply]]
  reply:
    type: change
    name: as a reply
    rules: [{ t: set, p: topic, pt: msg, to: reply, tot: str }]
    at: [24, 31]
    to: [[bridge]]
  style:
    { type: ui-template, name: style, templateScope: 'site:style', ui: dashboard, format: !file style.css, at: [31, 6] }
