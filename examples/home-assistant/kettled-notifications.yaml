blueprint:
  name: Brew notifications from kettled
  description: >-
    Tells a phone when the kettle has a question, an addition is due, an alarm is raised, or the kettle stops answering
    in mid-brew. Questions and additions can be confirmed from the notification.
  domain: automation
  homeassistant:
    min_version: 2025.11.0
  input:
    phone:
      name: Phone
      description: It needs the Home Assistant app.
      selector:
        device:
          filter:
            integration: mobile_app
    prompt:
      name: The kettle's Prompt sensor
      default: sensor.brewery_prompt
      selector:
        entity:
          filter: { integration: mqtt, domain: sensor }
    alarm:
      name: The kettle's Alarm sensor
      default: binary_sensor.brewery_alarm
      selector:
        entity:
          filter: { integration: mqtt, domain: binary_sensor, device_class: problem }
    events:
      name: The kettle's Event entity
      default: event.brewery_event
      selector:
        entity:
          filter: { integration: mqtt, domain: event }
    news:
      name: Also tell me about
      default: [addition-soon, boil-soon, timer, warning, done]
      selector:
        select:
          multiple: true
          options:
            - { value: addition-soon, label: 'An addition, a minute ahead' }
            - { value: boil-soon, label: 'The boil, a few minutes ahead' }
            - { value: timer, label: A timer that starts or ends }
            - { value: reached, label: A temperature reached }
            - { value: stage, label: Each new stage }
            - { value: warning, label: Warnings }
            - { value: done, label: The end of the brew }

mode: queued
max: 50

variables:
  prompt_sensor: !input prompt
  alarm_sensor: !input alarm
  news: !input news
  title: "{{ device_attr(prompt_sensor, 'name_by_user') or device_attr(prompt_sensor, 'name') or 'Kettle' }}"

# Questions and alarms follow a state, not an event, so one that came while Home Assistant was away is still told.
triggers:
  - { id: prompt, trigger: state, entity_id: !input prompt, attribute: prompt }
  - { id: alarm, trigger: state, entity_id: !input alarm, attribute: alarms }
  - { id: event, trigger: state, entity_id: !input events, not_from: unavailable, not_to: [unavailable, unknown] }
  - { id: silent, trigger: state, entity_id: !input prompt, to: unavailable, for: { seconds: 30 } }
  - { id: back, trigger: state, entity_id: !input prompt, from: unavailable }
  - { id: due, trigger: state, entity_id: !input prompt, attribute: due }
  - { id: started, trigger: homeassistant, event: start }
  - { id: answer, trigger: event, event_type: mobile_app_notification_action }

actions:
  - alias: A question
    if: "{{ trigger.id in ['prompt', 'started'] and state_attr(prompt_sensor, 'prompt') is not none }}"
    then:
      - domain: mobile_app
        type: notify
        device_id: !input phone
        title: '{{ title }}'
        message: '{{ states(prompt_sensor) }}'
        data:
          tag: '{{ prompt_sensor }}-prompt'
          channel: Brewing
          priority: high
          ttl: 0
          push: { interruption-level: time-sensitive }
          # Each answer names its question, so an old notification cannot answer a new one.
          actions: >-
            {% set asked = states[prompt_sensor].attributes %}
            {% set list = namespace(actions=[]) %}
            {% for choice in asked.choices %}
              {% set list.actions = list.actions + [{
                'action': ['kettled', asked.kettle, 'confirm', asked.prompt, choice] | join(':'),
                'title': {'ok': 'Confirm', 'heat': 'Use the element'}.get(choice, choice | capitalize),
                'destructive': choice == 'discard',
                'authenticationRequired': asked.prompt == 'resume'}] %}
            {% endfor %}
            {{ list.actions }}

  - alias: The question has been answered
    if: "{{ trigger.id == 'prompt' and state_attr(prompt_sensor, 'prompt') is none }}"
    then:
      - domain: mobile_app
        type: notify
        device_id: !input phone
        message: clear_notification
        data:
          tag: '{{ prompt_sensor }}-prompt'

  - alias: An alarm, or silence while the kettle was in use
    if: >-
      {% set before = trigger.from_state.attributes if trigger.from_state | default(none) else {} %}
      {% if trigger.id in ['alarm', 'started'] %}
        {{ (state_attr(alarm_sensor, 'alarms') or []) | reject('in', before.get('alarms', [])) | list | count > 0 }}
      {% else %}
        {{ trigger.id == 'silent' and before.get('mode', 'idle') != 'idle' }}
      {% endif %}
    then:
      # A probe that is unplugged between brews is no reason to wake the house.
      - variables:
          urgent: "{{ state_attr(prompt_sensor, 'mode') != 'idle' or state_attr(alarm_sensor, 'alarms') != ['probe-lost'] }}"
      - domain: mobile_app
        type: notify
        device_id: !input phone
        title: '{{ title }}: alarm'
        message: >-
          {{ state_attr(alarm_sensor, 'text') if trigger.id != 'silent'
             else 'The kettle is not answering. It may still be heating: go and look.' }}
        data:
          tag: '{{ prompt_sensor }}-alarm'
          channel: "{{ 'alarm_stream' if urgent else 'Brewing' }}"
          priority: high
          ttl: 0
          push: { interruption-level: "{{ 'critical' if urgent else 'active' }}" }

  - alias: No alarm stands, and the kettle answers
    if: "{{ trigger.id in ['alarm', 'back'] and state_attr(alarm_sensor, 'alarms') == [] }}"
    then:
      - domain: mobile_app
        type: notify
        device_id: !input phone
        message: clear_notification
        data:
          tag: '{{ prompt_sensor }}-alarm'

  - alias: Additions are in, or their brew has ended
    if: "{{ trigger.id == 'due' and trigger.from_state is not none and state_attr(prompt_sensor, 'due') is not none }}"
    then:
      - repeat:
          for_each: "{{ trigger.from_state.attributes.get('due', []) | reject('in', state_attr(prompt_sensor, 'due')) | list }}"
          sequence:
            - domain: mobile_app
              type: notify
              device_id: !input phone
              message: clear_notification
              data:
                tag: '{{ prompt_sensor }}-{{ repeat.item }}'

  - alias: An addition is due
    if: "{{ trigger.id == 'event' and trigger.to_state is not none and trigger.to_state.attributes.event_type == 'addition' }}"
    then:
      - domain: mobile_app
        type: notify
        device_id: !input phone
        title: '{{ title }}'
        message: '{{ trigger.to_state.attributes.text }}'
        data:
          tag: '{{ prompt_sensor }}-{{ trigger.to_state.attributes.id }}'
          channel: Brewing
          priority: high
          ttl: 0
          push: { interruption-level: time-sensitive }
          actions:
            - action: "kettled:{{ state_attr(prompt_sensor, 'kettle') }}:added:{{ trigger.to_state.attributes.id }}"
              title: It is in

  - alias: Other news
    if: "{{ trigger.id == 'event' and trigger.to_state is not none and trigger.to_state.attributes.event_type in news }}"
    then:
      - domain: mobile_app
        type: notify
        device_id: !input phone
        title: '{{ title }}'
        message: '{{ trigger.to_state.attributes.text }}'
        data:
          tag: "{{ prompt_sensor }}-{{ trigger.to_state.attributes.get('id', 'news') }}"
          channel: Brewing
          priority: high
          ttl: 0

  - alias: A button on a notification of this kettle
    if: >-
      {{ trigger.id == 'answer' and
         (trigger.event.data.get('action') | string).split(':')[:2] == ['kettled', state_attr(prompt_sensor, 'kettle')] }}
    then:
      - action: mqtt.publish
        data:
          topic: >-
            {% set parts = trigger.event.data.action.split(':') %}
            kettled/{{ parts[1] }}/cmd/{{ 'addition/ack' if parts[2] == 'added' else 'brew/confirm' }}
          payload: >-
            {% set parts = trigger.event.data.action.split(':') %}
            {{ ({'id': parts[3]} if parts[2] == 'added' else {'prompt': parts[3], 'choice': parts[4]}) | to_json }}
