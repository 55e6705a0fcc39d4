blueprint:
  name: Paste a recipe into kettled
  description: Takes the text of a recipe file, saves it on the kettle and loads it.
  domain: script
  homeassistant:
    min_version: 2025.11.0
  input:
    kettle:
      name: The kettle's id
      default: brewery
      selector:
        text:

mode: queued
description: Paste the whole text of a recipe file, tap Run, and close this. The Recipe page then shows what was read.

fields:
  recipe:
    name: Recipe
    required: true
    selector:
      text: { multiline: true }
  mash:
    name: Mash, if the recipe lacks one (66:60, 72:15)
    selector:
      text:
  boil_minutes:
    name: Boil time, if it lacks one
    selector:
      number: { min: 0, max: 600, mode: box, unit_of_measurement: min }
  boil_only:
    name: Boil only
    selector:
      constant: { value: true, label: '' }
  fahrenheit:
    name: Its mash is in °F by mistake
    selector:
      constant: { value: true, label: '' }

variables:
  kettle: !input kettle

sequence:
  - action: mqtt.publish
    data:
      topic: kettled/{{ kettle }}/cmd/homeassistant/paste
      payload: >-
        {{ {'text': recipe | default(''), 'mash': mash | default(''), 'boilMinutes': boil_minutes | default(none),
            'boilOnly': boil_only | default(false), 'fahrenheit': fahrenheit | default(false)} | to_json }}
