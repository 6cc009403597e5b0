name: Muster
description: Review a pull request with a team of agents, post the findings, and fail at a chosen level.
branding:
  icon: users
  color: blue

inputs:
  anthropic-api-key:
    description: The key that Claude Code uses. Leave it out if the step's env logs the client in another way.
  github-token:
    description: Reads the repository and posts the review.
    default: ${{ github.token }}
  pull-request:
    description: The pull request's number.
    default: ${{ github.event.pull_request.number }}
  fail-on:
    description: The severity from which the step fails. One of critical, high, medium, low and never.
    default: high
  post:
    description: Whether to post the review. With false, the findings become annotations.
    default: "true"
  budget:
    description: A number of jobs, such as 20, or a cost, such as 5usd. Jobs past it make the review INCOMPLETE.
  args:
    description: More flags for the review, parted by spaces, such as --quick --add security.
  stage:
    description: review does everything. A job matrix uses plan, slice and gather.
    default: review
  slice:
    description: For the stage slice, which one, such as 2/3.
  claude-code-version:
    description: The client to install, if the runner has none.
    default: stable

outputs:
  verdict:
    description: The verdict. Empty if there was nothing to review.
    value: ${{ steps.review.outputs.verdict }}
  sarif:
    description: The path of the review as SARIF.
    value: ${{ steps.review.outputs.sarif }}
  json:
    description: The path of the review as JSON.
    value: ${{ steps.review.outputs.json }}

# Values reach a script through env alone, and the pull request's files are never checked out.
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v6
      with:
        node-version: 22
        package-manager-cache: false

    - name: Install Muster
      shell: bash
      env:
        STAGE: ${{ inputs.stage }}
        PULL: ${{ inputs.pull-request }}
        POST: ${{ inputs.post }}
        CLIENT_VERSION: ${{ inputs.claude-code-version }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" install

    - name: Clone the default branch
      shell: bash
      env:
        GH_TOKEN: ${{ inputs.github-token }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" clone

    - if: inputs.stage == 'review' || inputs.stage == 'plan'
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/muster/state
        key: muster-${{ inputs.pull-request }}-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: muster-${{ inputs.pull-request }}-

    - if: inputs.stage == 'slice' || inputs.stage == 'gather'
      uses: actions/download-artifact@v7
      with:
        pattern: muster-${{ inputs.pull-request }}-*
        merge-multiple: true
        path: ${{ runner.temp }}/muster/matrix

    - name: Review
      id: review
      shell: bash
      env:
        API_KEY: ${{ inputs.anthropic-api-key }}
        GH_TOKEN: ${{ inputs.github-token }}
        STAGE: ${{ inputs.stage }}
        PULL: ${{ inputs.pull-request }}
        FAIL_ON: ${{ inputs.fail-on }}
        POST: ${{ inputs.post }}
        BUDGET: ${{ inputs.budget }}
        ARGS: ${{ inputs.args }}
        SLICE: ${{ inputs.slice }}
      run: bash "$GITHUB_ACTION_PATH/scripts/action.sh" review

    - if: steps.review.outputs.artifact != ''
      uses: actions/upload-artifact@v6
      with:
        name: muster-${{ inputs.pull-request }}-${{ steps.review.outputs.artifact }}
        path: ${{ runner.temp }}/muster/upload
        overwrite: true
        retention-days: 3

    - if: steps.review.outputs.saved == 'true'
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/muster/state
        key: muster-${{ inputs.pull-request }}-${{ github.run_id }}-${{ github.run_attempt }}

    # Last, so that a review that fails the check is still saved for the next push.
    - name: Pass or fail
      shell: bash
      env:
        STATUS: ${{ steps.review.outputs.status }}
      run: exit "$STATUS"
