name: Polystat
description: Finds what inheritance breaks in Java, Python and EO
inputs:
  args:
    description: More arguments for `polystat check --github`, separated by white space
    default: ""
  wheel:
    description: The path or URL of a wheel from `make wheel`. Without one, Polystat is compiled once and then cached.
    default: ""
  working-directory:
    description: The folder to run in
    default: .
runs:
  using: composite
  steps:
    - id: source
      if: inputs.wheel == ''
      shell: bash
      run: '"$GITHUB_ACTION_PATH/scripts/action" key'
    - id: cache
      if: inputs.wheel == ''
      uses: actions/cache/restore@v4
      with:
        path: ${{ runner.temp }}/polystat
        key: ${{ steps.source.outputs.key }}
    - if: steps.cache.outputs.cache-hit != 'true'
      shell: bash
      env:
        WHEEL: ${{ inputs.wheel }}
      run: '"$GITHUB_ACTION_PATH/scripts/action" install'
    # Saved now and not after the job, which a finding fails.
    - if: inputs.wheel == '' && steps.cache.outputs.cache-hit != 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ runner.temp }}/polystat
        key: ${{ steps.source.outputs.key }}
    - shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        ARGS: ${{ inputs.args }}
      run: '"$GITHUB_ACTION_PATH/scripts/action" check'
