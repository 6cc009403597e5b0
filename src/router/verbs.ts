import { type Table, table } from './table.ts';

/** Verbs, by what they ask for when they head a request. Their objects refine that: see read-request.ts. */
const BY_KIND = {
  build: table(`
    implement add create build write make develop introduce support integrate scaffold generate setup set_up wire hook_up
    refactor rewrite redesign rework restructure reorganize migrate port convert extract split move rename replace remove
    delete drop strip change update modify edit adjust tweak bump upgrade downgrade improve optimize optimise simplify
    clean cleanup tidy extend enable disable allow prevent ensure enforce expose handle include exclude insert append put
    set use switch swap increase decrease reduce raise lower limit cache store save persist return throw emit log print
    display render hide wrap inline combine consolidate unify dedupe deduplicate document translate format sort filter
    draft prepare configure define apply finish complete get_rid bring_back restore reword rephrase shorten center centre align pin
    deprecate mock stub parse pass send default keep turn_off turn_on comment_out uncomment speed_up parallelize code
    require reuse share copy sanitize escape harden polish capitalize correct overhaul modernize instrument encrypt
    paginate retry_with mention mark group reorder truncate trim export import treat work_on call_it name_it take_out take_it_out take_that_out rip_out break_up
    bold resize attach standardize normalize automate cover flip lowercase decouple redo bootstrap`),
  fix: table('fix repair patch solve address resolve tackle mend deal_with take_care_of sort_out'),
  debug: table(`
    debug diagnose troubleshoot investigate look_into reproduce repro bisect track_down root_cause figure_out_why find_out_why
    hunt_down work_out_why`),
  review: table(
    'review rereview re_review code_review audit critique proofread sanity_check look_over go_over scrutinize vet self_review',
  ),
  check: table(`
    check double_check doublecheck verify validate confirm inspect examine assess evaluate look
    scan go_through see make_sure analyze analyse`),
  plan: table(`
    plan design architect propose brainstorm outline sketch spec think consider discuss suggest recommend scope_out
    come_up_with start_planning work_out strategize weigh break_down decide rethink`),
  explore: table(`
    explain describe show tell list find search grep locate read summarize summarise trace walk compare understand
    explore research clarify count remind figure_out find_out look_up look_for map_out identify elaborate know study learn
    give_me teach dig familiarize`),
  git: table(`
    commit push pull merge rebase checkout check_out stash squash amend cherry_pick fetch stage unstage tag clone git
    force_push revert reset branch sync gh ship`),
  run: table(`
    run rerun re_run start restart stop kill launch open close install reinstall deploy publish release test try retry
    continue proceed resume go do carry_on move_on keep_going undo cancel ignore leave forget wait say reply respond answer
    remember exit submit spawn post execute lint compile rebuild hold`),
} satisfies Record<string, Table>;

export type VerbKind = keyof typeof BY_KIND;

export const VERBS = new Map<string, VerbKind>();
for (const kind of Object.keys(BY_KIND) as VerbKind[]) for (const verb of BY_KIND[kind]) VERBS.set(verb, kind);

/** The verb that a word is a slip of: two letters swapped, an inner one dropped, or one doubled. */
export function mistypedVerb(word: string): string | undefined {
  if (word.length < 4 || word.length > 14) return undefined;
  for (let at = 1; at < word.length; at++) {
    const [before, letter, after] = [word.slice(0, at), word.charAt(at), word.slice(at + 1)];
    const swapped = before + after.charAt(0) + letter + after.slice(1);
    if (VERBS.has(swapped)) return swapped;
    if (before.endsWith(letter) && VERBS.has(before + after)) return before + after;
    if (word.length < 5) continue;
    for (const dropped of `aeioumltc${letter}`) {
      if (VERBS.has(before + dropped + letter + after)) return before + dropped + letter + after;
    }
  }
  return undefined;
}
