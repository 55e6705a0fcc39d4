# Lets Home Assistant OS add this repository to its app store. The app is config.yaml.
name: kettled
