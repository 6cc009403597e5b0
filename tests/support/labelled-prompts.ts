/** Model-written and model-labelled. One prompt a line; ⏎ stands for a line break within it. */
const BY_INTENT = {
  IMPLEMENT: `
    could we show the elapsed time next to each job?
    let's pull the retry loop out into its own function
    ok now do the same for the gemini adapter
    I'd like the export to include archived rows too
    we need a way to cancel an upload halfway
    the button should be disabled while saving
    hmm, I don't love that name, call it fetchOrders
    nah, drop the wrapper and use the client directly
    pls add tests for the empty cart case
    implment pagination for the users list
    can you udpate the readme with the new flags
    please get rid of the deprecated alias
    would be nice if the table remembered its sort order
    return an error when the file is missing
    add error handling to the importer
    make it fail if the token is absent
    improve the error message for a bad config
    write a failing test first, then the parser
    don't touch the schema, only change the query
    keep the old flag but hide it from help
    is it possible to add a dry run flag?
    how about we cache the result for a minute
    why don't we just inline it?
    maybe log it at debug level instead
    merge these two helpers into one
    fetch the avatar lazily when the row scrolls into view
    bump the timeout to 30s
    fix the typo in the banner
    yes, and update the docs too
    great. next up: dark mode for the settings page
    that comment is out of date, remove it
    add a test that shows the bug
    it should print nothing when there are no results
    can we not print the banner in CI?
    I think we can delete the legacy folder now
    let's go ahead and implement option B
    migrate the whole backend from callbacks to promises
    we want users to be able to sign in with a passkey
    rename it to Ledger and commit
    add a column for review comments to the dashboard
    make the commit hook skip merge commits
    can you make sure the temp dir is removed afterwards?
    look at how the csv exporter does it and add one for xlsx
    Implement the following plan:⏎# Plan⏎## Context⏎Saving fails on large files.⏎## Steps⏎1. Stream it⏎2. Review the limits
    # Rate limits⏎## Goal⏎Stop abuse.⏎## Steps⏎- add a bucket⏎- wire it in
    same thing in the worker please
    use a map here instead of the switch
    these tests are too verbose, table-driven would be better
    let's not swallow that error
    can you update the plan parser to accept tabs
    update CLAUDE.md with what we learned
    can you put that behind a feature flag
    it'd be good to have a summary line at the end
    do we need that helper? if not, remove it
    split cart.ts, totals.ts and tax.ts into a package
    yes add it
    we also need tests for the windows path
    no, the other way round: the flag wins over the env var, change that
    can you fix the docs to match
    give the modal a close button
    I noticed we build the path in three places, can we have one helper for that?
    the warning is a bit noisy. only show it once per session
    hmm, that works but it's ugly. can you pass the config in instead of reading the global?
    for the status command I'd rather see the newest first
    could the prompt default to no?
    can this be a constant?
    shouldn't we also handle the empty case?
    can we get a test for this too
    let's have the hook write to stderr
    I don't think we need the fallback anymore, take it out
    we don't want to fail here, just log a warning and carry on
    if the lock is stale we should remove it and retry
    when the push fails, show a hint about credentials
    add debug logging so we can see why it fails
    can you write a script that reproduces the race
    yes, fix it the simple way and add a test
    ok implement it
    do 1 and 3, and add tests for both
    go with the second approach and update the callers
    can you check the other strategies and apply the same change there
    can you add a comment explaining why we skip the review step
    remove the dead code, then run the tests and commit
    the help text still mentions the old flag, please update it
    let's store the branch name in the metadata
    add the commit hash to the output
    create a migration for the new column
    print the PR number next to each entry
    can we use the branch name as the default title?
    delete the temp branch in the cleanup function
    let's do the check in the caller and pass a bool down
    can we do this without the extra dependency?
    can you do that for the other two commands as well
    let's go back to the old wording for the header
    can we try a shorter interval, say 5s
    ok let's start with the store layer
    the message is wrong now and the error is confusing, can you reword both?
    can we check for an empty id before we write the file?
    can we validate the path in the handler too
    let's test the unicode case as well
    can we see the token count in the list output?
    can you list the skipped files in the summary as well
    we should run the formatter in the pre-commit hook
    can we skip the prompt when there is no tty
    let's ignore dotfiles when scanning
    also needs a changelog entry
    tests for that too please
    no emojis in the output please
    should we add a test for that?
    I want the default to be off
    can you fix the comment, it describes the old behaviour
    let's fix that by passing the context through
    put it back the way it was
    can you also open the browser after login succeeds
    instead of exiting, let's ask the user whether to continue`,
  DEBUG: `
    it still crashes on startup
    still broken
    that didn't work
    tests are red again
    ci is failing, can you take a look?
    why is the total off by one cent?
    why does this return undefined?
    the page is blank after login
    I clicked save and nothing happens
    any idea why the worker hangs?
    TypeError: Cannot read properties of undefined (reading 'map')
    Traceback (most recent call last):⏎  File "app.py", line 3, in <module>⏎KeyError: 'id'
    got this:⏎\`\`\`⏎panic: assignment to entry in nil map⏎\`\`\`
    build fails
    fix the tests
    fix the lint errors
    can you figure out why the cron job runs twice
    sometimes users get logged out and I have no idea why
    memory keeps growing in production, looks like a leak
    the dropdown doesn't close when I click outside
    I ran it again but the file is still not there
    hmm I don't see the new row in the list
    it worked yesterday, now I get a 502
    we're getting duplicate emails since the deploy
    this test is flaky
    investigate the timeouts on checkout
    debgu the websocket reconnect
    what's causing the redirect loop?
    something's off with the dates on the invoice
    the spinner never goes away
    same error as before
    eslint is complaining about the imports
    push fails with permission denied
    can you check why the migration didn't run?
    I expected three rows but got two
    there's a bug in the tax rounding
    the output is wrong for negative numbers
    after the rebase the integration tests fail
    search stopped working
    look at the logs, the job died again
    why isn't the hook firing?
    can you fix the failing test and push
    uploads over 5MB get rejected even though the limit is 50
    e2e broke on main
    I ran the installer on a clean machine and it says the binary is not found
    ok so now the list is empty even though there are three sessions on disk
    hm, that's not right, it printed the id twice
    the tests pass locally but not in CI
    I just tried it and the trailer wasn't added to the commit
    why did the checkpoint not get created?
    can you look into why login takes 10 seconds
    can you check the CI failure on the PR
    we have a failing test
    getting a 403 from the API, any ideas?
    it's picking the wrong branch
    something is eating the first character of my input
    npm ERR! code ERESOLVE⏎npm ERR! unable to resolve dependency tree⏎what now?
    --- FAIL: TestSave (0.01s)⏎    save_test.go:40: want 2, got 1
    a user reported that rewind deletes their untracked files
    nope, same thing
    is this a bug? the count went down after I added one
    fix ci
    the linter doesn't like it
    I enabled it, made a commit, and there is no trailer. is the hook even installed?
    did we break something? the list used to have ten entries
    hmm the count is 0 for every session, that can't be right
    why am I seeing two entries for one upload?
    why is it asking me to log in again?
    it says "no such session" but I can see the folder
    can you check the logs and see what happened
    the fix didn't help
    tests?? they're timing out
    I'm getting a warning about a stale lock on every run
    can you run the tests and fix whatever breaks
    we lost the last checkpoint after the rebase, how?
    how come the file ends up empty`,
  REVIEW: `
    review my changes
    can you review this PR?
    reveiw the branch please
    take a look at my diff before I push
    give it a once over
    does this look right to you?
    did I miss anything?
    check this
    is this implementation correct?
    any security issues in the upload handler?
    audit the auth module for vulnerabilities
    I'd like a second opinion on this patch
    do a thorough code review of pull request 88
    please look over what we did today
    let's do another review
    sanity check the migration for me
    I refactored the parser, can you double check it?
    review all worktrees
    ok one more review pass, focus on error handling
    check the staged changes for bugs
    time for a review
    don't fix anything, just review it
    can you have a critical look at the changes in this branch
    are we missing any edge cases?
    review https://github.com/acme/shop/pull/12
    run a review and then commit
    is this branch ready to merge?
    can you look at the changes on this branch and tell me if anything stands out
    what do you think of this diff?
    go through the changes once more and look for leftovers
    review the fix, I'm worried it breaks when the file is missing and the error gets swallowed
    can you review the new tests and remove any duplicates
    anything we should clean up before merging?
    check that the docs match the code
    code review please
    can you do a self review
    look for bugs in the new parser
    can you check the branch for leftover debug code
    can you check if the tests we added are really testing anything
    is there any dead code left after this refactor?
    can you take another look at everything we changed
    are the tests good enough?
    let's have a final look over the PR
    spawn a reviewer on this
    can you verify the implementation matches the plan`,
  RESOLVE: `
    address the review comments
    fix the findings
    can you go through the PR feedback
    there are new comments on the PR
    coderabbit left a few things, have a look
    apply the reviewer's suggestions
    resolve the findings in every worktree
    deal with the nits from the last review
    bugbot is back
    please handle the unresolved threads
    any comments on the pull request we haven't answered?
    fix everything the review flagged
    Dana requested changes, can you sort that out
    pull the latest PR comments and fix what makes sense
    let's work through the review feedback one by one
    fix the issues you found
    another comment from copilot
    got some feedback on the PR, can you take a look
    cursor left another comment on the pull request
    review comment: this lock is never released if the write fails
    can you check the latest comments on PR 41
    are the review comments valid?
    we have comments to address
    fix the first two findings and skip the rest
    one more comment on the PR
    comments are in, have a look
    let's look at the PR feedback
    two new review comments, both about locking
    next comment please
    respond to the reviewer and resolve the thread
    check the bot's review on the PR`,
  PIPELINE: `
    implement the coupon feature, then review it and fix what comes up
    build the export end to end
    add rate limiting and then do a code review
    run the full pipeline on issue #12
    take this from start to finish: add audit logging`,
  PLAN: `
    how should we structure the billing module?
    let's plan the move to postgres
    what's the best way to version the API?
    should we use a queue or poll?
    come up with a plan, don't write code yet
    design a permission system for the whole app
    I'm thinking about splitting the service, thoughts?
    what are the tradeoffs of sqlite here
    propose a few approaches for offline sync
    draft an implementation plan for sso
    before implementing, outline the steps
    can we brainstorm names for the command
    how would you approach multi-tenancy?
    we need a strategy for the migration
    let's think about how retries ought to work
    what would it take to support windows?
    write a design doc for the cache
    make a plan to fix the flaky tests
    what do you recommend?
    would it make sense to move this to the server?
    let's talk through the options first
    update the plan with that
    I want to add plugins at some point. how could we do that?
    let's figure out how we want to handle upgrades
    what would be a good design for this?
    is there a simpler way to do this?
    any ideas on how to make this faster?
    I'd like to discuss the storage format before we change anything
    can you create a plan for removing the old strategy
    let's take a step back and rethink the approach
    I'm wondering if we should split this into two packages
    what's the plan for old clients?
    let's start planning the next milestone
    can you think of a cleaner design
    help me decide between polling and webhooks
    how do we want to roll this out?
    let's pick up the next ticket and work out an approach`,
  EXPLORE: `
    how does the session cache work?
    where do we validate the token?
    what does this regex do
    is that function called from anywhere else?
    do we have tests for the importer?
    explain the retry logic to me
    walk me through the checkout flow
    which files read the config?
    what happens if the upload fails halfway?
    how are errors reported to the client?
    why do we store it as a string?
    can you find all the callers of parseDate
    so the hook only runs on the first prompt, right?
    does the CLI support json output?
    what's the difference between a run and a job
    show me where the port is set
    I don't understand what the lease is for
    how do we add and remove members across the whole system?
    are we still using lodash?
    summarize the architecture of this codebase
    can you check if we already have a helper for that
    what does the review command do with the findings?
    how does the pipeline resolve review comments?
    when did we add this flag?
    tell me about the plugin loader
    is the timeout configurable?
    where is the error thrown?
    remind me why we pinned that package
    how does the commit hook know which session is active?
    what does this mean?⏎\`\`\`⏎review the branch and fix all findings⏎\`\`\`
    I thought the cache was per user?
    can you explain how the branch name gets picked
    do all worktrees share the database?
    why did we add that check in the first place?
    why don't we use the cache there?
    what happens when two sessions commit at the same time?
    so if I delete the folder, does it get recreated?
    is there a reason we shell out to git here?
    does this also run on rebase?
    do we log anything when it fails?
    what errors can this return?
    which tests cover the failure path?
    how do I run only the integration tests?
    can you list the places where we still use the old API
    and the other strategy does the same?
    is it safe to call this twice?
    what is the purpose of the shadow branch?
    what did you change in the parser?
    are there other callers that would break?
    just to confirm, we never write to the user's index
    do you know if the library supports streaming
    look at the last commit and explain what it does
    what's in the plan file?
    what's the error path if the disk is full
    why is this not exported?
    why can't we use the library for this?
    we only write that file on stop, correct?
    so the id changes on every resume?
    I'm confused, I thought we removed that. where is it coming from?
    does the commit get amended or do we create a new one?
    can you check whether the gemini adapter does the same
    can you confirm that nothing else reads this field
    what's the reason for the retry here? seems unnecessary
    do we need both of these?
    how many tests do we have
    remind me, what does the force flag do
    what's left that still uses the old format?`,
  GIT: `
    commit that
    ok commit and push
    can you open a PR
    rebase on main please
    create a new branch for this
    squash the last three commits
    resolve the conflicts
    merge main into this branch
    what branch are we on?
    did you push?
    amend the commit message
    update the PR description
    stash my changes and switch to develop
    looks good, ship it
    undo the last commit
    comit this
    git status
    cherry-pick that onto the release branch
    push it so that the reviewers can see it
    commit the review fixes
    delete all my branches that are merged
    tests pass now, let's commit
    mark the PR as ready for review
    put this on a new branch and open a draft
    pull latest
    commit with the message "fix crash in review pipeline"
    can you add the untracked files and commit
    is everything committed?
    let's get this committed
    can you write a PR description
    make a branch off main and move these changes there
    commit only the test files
    we have conflicts with main
    bring in the latest from main
    split this into two commits
    revert that commit
    check out the PR branch
    push, then check the PR comments later
    create an issue for that
    get this branch up to date with main
    please commit, the message should mention the crash fix
    new branch, commit, push
    commit + PR
    let's do a commit first
    can you redo the PR title and body
    PR please
    pull in main and fix the conflicts
    we need to rebase
    add everything and commit
    push the fix
    the PR is merged, switch back to main and clean up`,
  CHAT: `
    yes do it
    thanks, that works now
    ok
    go ahead
    sounds good
    no
    continue
    option 2 please
    the second one
    never mind
    lol
    good morning!
    are you still there?
    try again
    let's do that
    perfect, no more errors
    wait
    I'll do it myself later
    that's fine for now
    my bad, wrong window
    run the tests
    yes please
    nice review, thanks
    let's leave it as is
    I merged it
    what's next?
    don't review it
    both
    let's stop here for today
    hmm let me think
    I don't care, you pick
    👍
    yep that's what I meant
    ok, makes sense
    cool, I'll test it and let you know
    sorry, ignore that
    let's do the first one
    I restarted it
    you're right
    good catch
    agreed
    done, carry on
    that's not what I asked
    keep it
    no need
    let me check
    yes let's do it
    a
    ok do both
    yes, the first option
    it's fine, leave it
    oh I see, that was my fault
    go for it
    sure, why not
    what?
    how's it going
    let's move on
    please do
    alright, let's keep going
    yes please go ahead with that`,
};

export const LABELLED_PROMPTS = Object.entries(BY_INTENT).flatMap(([intent, lines]) =>
  lines
    .trim()
    .split('\n')
    .map((line) => ({ intent, prompt: line.trim().replaceAll('⏎', '\n') })),
);
