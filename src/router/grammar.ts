import { table } from './table.ts';

/** Words before a clause's verb that say nothing of its mood. */
export const FILLERS = table(`
  next_up ok okay k kk yes yeah yep yup ya sure no nope nah now next also just actually first finally lastly again hey hi hello
  hmm hm oh ah um well alright right great good nice cool perfect awesome thanks thank_you wait maybe perhaps btw
  quickly simply carefully thoroughly really instead still claude otherwise additionally anyway sorry only even
  probably definitely rather fully properly completely deeply briefly kindly plus or afterwards after_that for_now
  i_think i_guess i_mean i_feel i_believe i_meant i_said in_that_case while_youre_there once_done when_done quick`);

/** After these comes something that the user wants done. They open a clause wherever they stand. */
export const REQUESTS = table(`
  can_you could_you would_you will_you can_u could_u can_we could_we can_yo lets let_us please pls plz
  we_should you_should we_need_to i_need_to you_need_to need_you_to want_you_to like_you_to i_want_to we_want_to i_wanna
  id_like_to would_like_to we_have_to we_must you_must you_can go_ahead_with go_ahead help_me time_to feel_free_to we_gotta
  why_dont_you why_dont_we would_you_mind your_task_is your_job_is`);

/** The same, but only at a clause's start. */
export const OPENING_REQUESTS = table(`
  to try_to try_and need_to needs_to want_to be_sure_to remember_to dont_forget_to we_can we_could you_could
  how_about what_about why_not should_probably i_would id is_it_possible start_by proceed_to continue_to`);

export const NEGATIONS = table(
  'dont do_not never not without no_need_to dont_need_to stop shouldnt should_not avoid skip',
);
export const JOINERS = table('and then but so');

export const QUESTION_WORDS = table(`
  what whats why whys how hows where wheres when_is when_does when_do when_did when_was when_are when_will when_should
  which who whos whose is are was were does did isnt arent doesnt_it doesnt_this doesnt_that didnt_we didnt_you has_it
  has_the has_this do_we do_you do_i do_they do_these do_those do_the_tests dont_we have_we have_you should_we should_i
  should_it should_this should_that shall_we would_it would_this would_that wouldnt will_it will_this will_that
  will_the can_i can_it can_this could_it could_this am_i any anything wondering i_wonder im_wondering im_curious curious
  im_not_sure not_sure i_dont_understand`);

export const ENGLISH = table(`
  the a an is are was it its this that these to of in on for with and or not i we you my our can do does what why how
  be have has at from by as all there when if should please still now up
  about after before like than into over because since while once until unless both only either`);

/** Common words of other languages in Latin script, which English does not share. */
export const FOREIGN = table(`
  el los las del que qué por para una uno este esta está esto cómo pero favor puedes código archivo de la en un con se
  le les des une est dans pour avec sur pas cette ce ces du et je tu peux vous mon moi il qui pourquoi fichier
  der das und ist nicht ein eine einen bitte ich mit für den dem auf warum kannst diesen diese wie im zu mal
  não nao você voce uma isso esse essa meu na ao di che non questo questa perché della sono puoi
  het een niet van deze dit voor och att är inte det ikke nie się jest czy bir bu ve için yang dan ini tidak tolong`);
