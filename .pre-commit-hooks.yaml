# The hooks run the polystat that is on the PATH. They analyze the whole project, not the changed
# files alone, because a defect takes a base class and a subclass.
- id: polystat
  name: polystat
  description: Runs Polystat as .polystat.conf says
  entry: polystat --concise
  args: [--fail-on, error]
  language: system
  files: '(\.(java|py|eo)|^\.polystat\.conf)$'
  pass_filenames: false
- id: polystat-java
  name: polystat (Java)
  description: Finds what inheritance breaks in Java
  entry: polystat java --concise
  args: [--in, ., --fail-on, error]
  language: system
  types: [java]
  pass_filenames: false
- id: polystat-python
  name: polystat (Python)
  description: Finds what inheritance breaks in Python
  entry: polystat python --concise
  args: [--in, ., --fail-on, error]
  language: system
  types: [python]
  pass_filenames: false
