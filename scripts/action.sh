#!/usr/bin/env bash
# The steps of action.yml. Each is a few of Muster's plain verbs. It keeps to bash 3, which macOS has.
set -euo pipefail

work="$RUNNER_TEMP/muster"
post=$(tr A-Z a-z <<<"${POST:-}")
export GH_HOST="${GITHUB_SERVER_URL#*://}" GH_REPO="$GITHUB_REPOSITORY" GH_ENTERPRISE_TOKEN="${GH_TOKEN:-}"
export PATH="$PATH:$RUNNER_TEMP/muster-client/node_modules/.bin"

muster() { node "$GITHUB_ACTION_PATH/bin/muster" "$@"; }
output() { echo "$1=$2" >>"$GITHUB_OUTPUT"; }
refuse() {
  echo "::error title=Muster::$1"
  exit 2
}

install() {
  [[ $PULL =~ ^[0-9]+$ ]] || refuse 'This event has no pull request. Give its number as the input pull-request.'
  [[ $STAGE =~ ^(review|plan|slice|gather)$ ]] || refuse 'The input stage must be review, plan, slice or gather.'
  [[ $post =~ ^(true|false)$ ]] || refuse 'The input post must be true or false.'
  rm -rf "$work"
  mkdir -p "$work" "$RUNNER_TEMP/muster-client"
  # Not in the workspace, where npm would read the .npmrc of whatever is checked out.
  cd "$GITHUB_ACTION_PATH"
  node scripts/start.js --version
  cd "$RUNNER_TEMP/muster-client"
  command -v claude >/dev/null || npm install --prefix . --no-audit --no-fund "@anthropic-ai/claude-code@$CLIENT_VERSION"
}

clone() {
  cd "$work"
  # gh answers with the token of the moment, so none is stored in the clone.
  git clone --quiet -c credential.helper= -c 'credential.helper=!gh auth git-credential' \
    -- "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git" repository
}

restore() {
  muster state restore "$work/state" || echo 'The saved state could not be used, so everything is reviewed.'
}

# Runs the stage's verbs, and sets `status`.
stage() {
  local more check=(--fail-on "$FAIL_ON")
  read -rd '' -a more <<<"$ARGS" || true
  for format in json sarif markdown github; do check+=(--write "$format=$work/review.$format"); done
  [[ -z $BUDGET ]] || check+=(--budget "$BUDGET" --conclude)
  case $STAGE in
    review)
      restore
      muster review --pr "$PULL" --yes "${check[@]}" ${more[@]+"${more[@]}"} || status=$?
      ;;
    plan)
      restore
      muster matrix plan "$work/upload" --pr "$PULL" --yes ${more[@]+"${more[@]}"} || status=$?
      ((status)) || output artifact plan
      return
      ;;
    slice)
      muster matrix run "$work/matrix" "$SLICE" || status=$?
      if [[ -d $work/matrix/reports ]]; then
        mkdir "$work/upload"
        mv "$work/matrix/reports" "$work/upload"
        output artifact "slice-${SLICE//[^0-9]/-}"
      fi
      return
      ;;
    gather) muster matrix gather "$work/matrix" "${check[@]}" || status=$? ;;
  esac
  publish
}

publish() {
  if [[ -f $work/review.json ]]; then
    local verdict reviewed
    verdict=$(node -p 'require(process.argv[1]).verdict ?? ""' "$work/review.json")
    # A review that stands is an earlier run's, and the latest run may be another that never ended.
    reviewed=$(node -p 'require(process.argv[1]).reviews[0]?.run ?? ""' "$work/review.json")
    output verdict "$verdict"
    output json "$work/review.json"
    output sarif "$work/review.sarif"
    # GitHub drops a summary of over 1 MiB.
    head -c 1000000 "$work/review.markdown" >>"$GITHUB_STEP_SUMMARY"
    if [[ -n $reviewed && $post == true ]]; then muster post "$reviewed" --pr "$PULL" || status=$?; fi
  fi
  # An unfinished run is saved too, so that a second try pays only for the jobs that are left.
  rm -rf "$work/state"
  if muster state save "$work/state"; then output saved true; fi
}

review() {
  [[ -z $API_KEY ]] || export ANTHROPIC_API_KEY="$API_KEY"
  unset API_KEY
  cd "$work/repository"
  status=0
  # What is printed quotes the pull request, and a line of it could be a command to the runner.
  local token
  token=$(node -p 'crypto.randomUUID()')
  echo "::stop-commands::$token"
  stage 2>&1
  echo "::$token::"
  if [[ -f $work/review.github && $post == false ]]; then cat "$work/review.github"; fi
  output status "$status"
}

"$1"
