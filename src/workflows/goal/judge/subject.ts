import type { Config } from '../../../config/schema.ts';

/** A task or a whole goal, as the commits from `base` to `head`. */
export interface Subject {
  config: Config;
  title: string;
  description: string;
  criteria: string[];
  base: string;
  head: string;
  earlierFeedback?: string;
}

export interface Judgement {
  approved: boolean;
  feedback: string;
  /** Set when the review itself failed, which no change by the engineer is likely to mend. */
  unjudged?: true;
}

export function unjudged(why: string): Judgement {
  return { approved: false, feedback: `The change was not judged. ${why}`, unjudged: true };
}

/** Work with no criteria is held to its title. */
export function criteriaOf({ criteria, title }: Subject): string[] {
  return criteria.length > 0 ? criteria : [title];
}
