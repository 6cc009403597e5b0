import type { Requirement } from '../../report/review-result.ts';
import type { ReviewPlan } from './plan.ts';

export type Rating = Omit<Requirement, 'text'>;

/** The most cautious rating wins, but one reviewer's doubt does not outweigh another's evidence. */
const PRECEDENCE: Requirement['status'][] = ['unmet', 'partial', 'met', 'unclear'];

/** Without a lead, the entries of a list are the items, and other text is one item. */
function split(text: string): string[] {
  const entries = [...text.matchAll(/^[ \t]*(?:[-*+]|\d+[.)])\s+(?:\[[ x]\]\s+)?(.+)$/gim)].map(([, entry = '']) =>
    entry.trim(),
  );
  return entries.length > 1 ? entries : [text];
}

export function requirementItems(plan: ReviewPlan, fromLead: readonly string[]): Requirement[] {
  if (plan.inherited) return plan.inherited.items;
  const text = plan.wanted.requirements;
  if (text === null || plan.wanted.depth === 'checks') return [];
  const items = fromLead.length > 0 ? fromLead : split(text);
  return items.map((item, index) => ({
    id: `R${index + 1}`,
    text: item,
    status: 'unclear',
    evidence: 'No reviewer rated it.',
  }));
}

/** An item that nobody rated this round keeps its rating. */
export function rate(items: readonly Requirement[], ratings: readonly Rating[]): Requirement[] {
  const cautious = ratings.toSorted((a, b) => PRECEDENCE.indexOf(a.status) - PRECEDENCE.indexOf(b.status));
  return items.map((item) => ({ ...item, ...cautious.find(({ id }) => id === item.id) }));
}
