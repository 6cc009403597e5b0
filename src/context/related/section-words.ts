import type { Section } from './fill-sections.ts';

const NAME_ONLY = '"Name only" marks a file with no known import of it, which may mean something else.';

/** In the order in which they get room. */
export const SECTIONS = {
  removed: {
    heading: 'Removed, but still mentioned',
    introduction: `These lines are in the code after the change. Check whether each still works. ${NAME_ONLY}`,
    noun: 'uses of removed names',
    share: 0.5,
    separator: '\n\n',
  },
  declaration: {
    heading: 'Users of changed declarations',
    introduction: `These lines are outside the diff. Check that each fits the new declaration. ${NAME_ONLY}`,
    noun: 'users of changed declarations',
    share: 0.25,
    separator: '\n\n',
  },
  partners: {
    heading: 'Usually changed together, but not this time',
    introduction: 'Counted from recent commits. It is a defect only if the other file now disagrees with the change.',
    noun: 'files that usually change together',
    share: 0.1,
    separator: '\n',
  },
  enclosing: {
    heading: 'The functions around the hunks',
    introduction: 'As they are after the change.',
    noun: 'functions around hunks',
    share: 0.45,
    separator: '\n\n',
  },
  body: {
    heading: 'Callers and importers of changed code',
    introduction: `Check whether any relies on the old behaviour. ${NAME_ONLY}`,
    noun: 'callers and importers',
    share: 0.2,
    separator: '\n\n',
  },
  tests: {
    heading: 'Related tests',
    introduction: 'Found by name and by import. Others may reach this code indirectly.',
    noun: 'tests',
    share: 0.1,
    separator: '\n',
  },
} satisfies Record<string, Omit<Section, 'queues'>>;
