# pre-commit installs polystat with pip. The hooks check the whole project, not the changed files alone, because a
# defect takes a base class and a subclass. With `args` of the user's own, they fail on a warning too.
- id: polystat
  name: polystat
  description: Finds what inheritance breaks in Java, Python and EO
  entry: polystat check --concise
  args: [--fail-on, error]
  language: python
  files: '(\.(java|py|ipynb|eo)|(^|/)(\.polystat\.conf|pyproject\.toml))$'
  pass_filenames: false
- id: polystat-java
  name: polystat (Java)
  description: Finds what inheritance breaks in Java
  entry: polystat check --concise --lang java
  args: [--fail-on, error]
  language: python
  files: '(\.java|(^|/)(\.polystat\.conf|pyproject\.toml))$'
  pass_filenames: false
- id: polystat-python
  name: polystat (Python)
  description: Finds what inheritance breaks in Python
  entry: polystat check --concise --lang python
  args: [--fail-on, error]
  language: python
  files: '(\.(py|ipynb)|(^|/)(\.polystat\.conf|pyproject\.toml))$'
  pass_filenames: false
