import type { Workflow } from '../engine/workflow.ts';
import { reviewWorkflow } from './review/workflow.ts';

export const WORKFLOWS: readonly Workflow[] = [reviewWorkflow];
