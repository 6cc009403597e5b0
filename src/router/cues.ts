import { table } from './table.ts';

/** Something is wrong. */
export const SYMPTOMS = table(`
  bug bugs buggy broken broke breaks crash crashes crashed crashing fail fails failed failing failure failures error
  errors erroring errored exception panic panics segfault hang hangs hanging hung stuck freezes frozen flaky flaking flakes
  regression regressed leak leaks leaking deadlock race_condition timeouts a_timeout times_out timing_out timed_out wrong
  incorrect incorrectly unexpected unexpectedly weird strange garbled corrupt corrupted not_working doesnt_work dont_work
  didnt_work does_not_work isnt_working stopped_working stopped no_longer something_is reported pass_locally works_locally nothing_happens does_nothing throws throwing
  blank 500 500s 502 503 404 404s 401 403 nan undefined stack_trace traceback oom disappears disappeared vanishes
  flickers twice so_slow too_slow really_slow very_slow slower takes_forever is_red are_red went_red not_showing
  not_being not_getting not_loading not_updating same_issue same_problem same_result still_happening still_happens still_getting
  still_seeing still_not still_no still_the_same still_there still_shows still_doesnt still_cant we_break i_break you_break am_i_seeing am_i_getting it_says ends_up_empty is_off are_off off_by somethings_off looks_off died redirect_loop getting_duplicate
  out_of_memory infinite_loop used_to_work overflows overlaps cut_off is_missing are_missing is_empty blows_up dies
  lost silently is_gone are_gone not_passing doesnt_compile doesnt_build wont_start wont_compile complains complaining unhappy`);

/** Weaker signs, which count in a statement or after "why". */
export const COMPLAINTS = table(`
  doesnt didnt isnt arent wont cant cannot not never still keeps missing empty slow null nil instead_of even_though
  again there_is_no theres_no anymore wasnt werent hasnt sometimes randomly expected problem issue dont_see im_getting i_get getting nothing unable duplicate duplicated duplicates stale`);

/** How things ought to be. */
export const WISHES = table(`
  should shouldnt must needs_to need_to needs_a need_a need_an i_need we_need i_want we_want id_like would_like id_prefer
  i_prefer want_to would_be_nice would_be_good would_be_great would_be_better has_to ought i_dont_want we_dont_need dont_like
  itd_be same_for same_thing_in too_big too_small too_long too_verbose too_much too_many new_feature feature_request`);

export const GIT_THINGS = table(`
  commit commits committed commited uncommitted branch branches pr prs pull_request stash remote origin upstream rebase
  rebased merged push pushed staged unstaged untracked tag worktree worktrees conflict conflicts git main master gh`);

/** With a verb such as "create" or "update", only these make it a chore. */
export const GIT_OBJECTS = table(`
  commit commits branch branches pr prs pull_request stash conflict conflicts tag worktree to_main to_master to_develop untracked
  github_issue an_issue a_release from_main with_main`);

/** Remarks that a reviewer left. Speaking of them at all means that they are to be dealt with. */
export const REMARKS = table(`
  review_comments review_comment pr_comments pr_comment review_feedback pr_feedback review_findings review_issues
  review_threads review_suggestions reviewer_comments reviewers_comments reviewer_feedback bugbot coderabbit copilot_comments
  copilot_comment copilot_review copilot_left bot_comments more_comments new_comments another_comment left_comments
  left_a_comment left_some_comments unresolved_comments open_comments unresolved_threads requested_changes
  reviewer_says reviewer_said reviewer_wants next_comment comments_are_in bots_review more_feedback got_feedback comments_to_address`);

export const FEEDBACK = table(`
  findings finding the_feedback this_feedback feedback_from reviewer reviewers the_review last_review code_review copilot nits
  the_comments these_comments those_comments comments_on comments_from unresolved blockers flagged issues_you_found
  ${[...REMARKS].join(' ')}`);

/** What a review looks at. */
export const WORK = table(`
  changes change diff pr pull_request branch commit commits my_code this_code the_code implementation my_work your_work
  we_added we_changed you_changed you_added patch what_i what_you what_we staged`);

/** What a review looks for. */
export const QUALITY = table(`
  correct correctness for_bugs any_bugs for_issues any_issues any_problems for_problems for_security vulnerabilities
  security_issues edge_cases look_right look_good look_ok look_okay looks_right looks_ok look_correct is_safe safe_to_merge
  mistakes i_miss we_miss i_missed we_missed quality idiomatic ready_to_merge concerns anything_wrong second_opinion
  dead_code good_enough leftover leftovers before_merging stands_out match_the_code second_pair best_practices feedback`);

export const REVIEWS = table(
  'second_opinion review reviews reviewing reviewer reviewers audit critique once_over sanity_check',
);

export const PLANS = table(`
  plan roadmap proposal strategy approach approaches design_doc design_document architecture spec rfc options
  tradeoffs trade_offs alternatives ideas`);

/** Questions about what to do, not about what is. */
export const ADVICE = table(`
  should_we should_i shall_we best_way better_way cleanest_way right_way best_approach how_would_we how_would_you
  how_could_we how_can_we how_might what_would_it would_it_be would_it_make what_if do_you_think you_recommend you_suggest
  our_options the_options pros_and pros tradeoffs trade_offs thoughts approach good_design simpler_way easier_way another_way if_we_should do_we_want the_plan_for ideas_on ideas_for wdyt worth_it`);

/** A git word or "plan" before one of these names code, not a chore. */
export const COMPOUNDS = table(`
  hook hooks parser command logic handler function flag trailer trailers check detection picker list view page type field
  name names hash metadata strategy code test tests helper`);

export const CHECKS = table('lint linter linting ci build test tests typecheck tsc eslint compiler');

export const CAUSES = table(
  'how_come why whys cause causes causing caused whats_wrong is_wrong went_wrong going_on happening happened',
);

export const CODE_THINGS = table(`
  somename code function method class module file files test tests api endpoint config hook hooks command flag cli database
  query schema type types component service handler repo codebase package script logic error field variable implementation`);

export const SMALL_TALK = table(`
  how_are_you are_you_there you_there are_you_done you_done you_sure who_are_you whats_up whats_next what_next what_now
  hows_it_going you_still you_stuck ready_for what_time a_joke your_name`);

export const NO_CHANGES = table(`
  dont_change dont_implement dont_write dont_code dont_edit dont_touch_anything no_code no_changes without_changing
  before_implementing before_we_implement before_coding before_writing before_we_start not_implement`);

export const NO_PROCESS = table(`
  no_process no_ceremony no_workflow no_workflows no_agents no_subagents no_orchestration no_muster no_ambient no_skills
  without_muster without_agents without_subagents without_a_workflow without_the_workflow without_ceremony without_any_process
  dont_use_muster not_use_muster dont_use_agents dont_use_subagents dont_spawn dont_orchestrate skip_muster skip_the_process
  skip_the_workflow skip_the_ceremony skip_the_pipeline skip_the_agents just_do_it do_it_yourself do_it_directly
  quick_and_dirty`);

export const ALL_WORKTREES = table(`
  all_worktrees all_the_worktrees all_my_worktrees all_our_worktrees every_worktree each_worktree across_worktrees
  my_worktrees all_branches all_my_branches all_the_branches every_branch each_branch all_open_branches all_active_worktrees`);

export const WHOLE_PROCESS = table('end_to_end full_pipeline whole_pipeline full_cycle start_to_finish');

export const WIDE = table(`
  across everywhere throughout codebase whole entire all_the_files all_files every_file every_endpoint all_endpoints
  all_services all_modules system subsystem architecture migrate migration redesign overhaul from_scratch
  end_to_end new_feature new_service oauth authentication multi_tenant frontend_and backend_and the_plan this_plan
  following_plan issue_#n implement_#n`);

export const TRIVIAL = table(`
  typo typos spelling whitespace comment wording rename bump capitalize indentation newline one_liner one_line
  this_line that_line unused_import copyright gitignore label colour color padding margin`);

export const VAGUE = table(`
  sometimes intermittent intermittently randomly random occasionally flaky sporadic sporadically no_idea cant_figure
  not_sure_why dont_know_why in_production in_prod under_load somewhere something leak leaks leaking deadlock
  race_condition root_cause some_users cant_reproduce`);

export const BRANCH_WIDE = table(
  'branch pr prs pull_request #n codebase whole entire full thorough team all_the_changes all_changes before_merging',
);

export const INPUTS = table(
  'input inputs form forms endpoint endpoints upload uploads validation validate webhook payload sanitize',
);
