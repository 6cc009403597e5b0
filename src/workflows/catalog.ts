import type { Workflow } from '../engine/workflow.ts';
import { auditWorkflow } from './audit/workflow.ts';
import { councilWorkflow } from './council/workflow.ts';
import { debugWorkflow } from './debug/workflow.ts';
import { goalWorkflow } from './goal/workflow.ts';
import { implementWorkflow } from './implement/workflow.ts';
import { mapWorkflow } from './map/workflow.ts';
import { pipelineWorkflow } from './pipeline/workflow.ts';
import { planWorkflow } from './plan/workflow.ts';
import { releaseWorkflow } from './release/workflow.ts';
import { resolveWorkflow } from './resolve/workflow.ts';
import { reviewWorkflow } from './review/workflow.ts';
import { selfReviewWorkflow } from './self-review/workflow.ts';
import { specifyWorkflow } from './specify/workflow.ts';

export const WORKFLOWS: readonly Workflow[] = [
  reviewWorkflow,
  mapWorkflow,
  resolveWorkflow,
  implementWorkflow,
  selfReviewWorkflow,
  pipelineWorkflow,
  goalWorkflow,
  planWorkflow,
  specifyWorkflow,
  debugWorkflow,
  councilWorkflow,
  auditWorkflow,
  releaseWorkflow,
];
