import type { Workflow } from '../engine/workflow.ts';
import { resolveWorkflow } from './resolve/workflow.ts';
import { reviewWorkflow } from './review/workflow.ts';

export const WORKFLOWS: readonly Workflow[] = [reviewWorkflow, resolveWorkflow];
