import type { ToolAnnotations } from '@modelcontextprotocol/server';
import * as z from 'zod';
import type { ToolName } from '../hooks/mcp-commands.ts';
import type { Desk, Json } from './desk.ts';

export interface Tool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  name: ToolName;
  title: string;
  description: string;
  input: Shape;
  annotations: ToolAnnotations;
  /** Why this call needs the user's consent, where the rules for Bash and so the hook see no reason. */
  objection?(input: Input<Shape>, desk: Desk): string | undefined;
  /** What the user needs to know to decide on this call. If it throws, they are not asked. */
  explain?(input: Input<Shape>, desk: Desk): string;
  /** Whether the call goes ahead on the client's word, where the client has no way to ask the user. */
  goesUnasked?(input: Input<Shape>, desk: Desk): boolean;
  /** A result with `error` is a tool error that has details. */
  run(input: Input<Shape>, desk: Desk): Json | Promise<Json>;
}

type Input<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

/** Infers the type of a tool's input from its schema. */
export function tool<Shape extends z.ZodRawShape>(definition: Tool<Shape>): Tool {
  return definition as Tool;
}

export const READS: ToolAnnotations = { readOnlyHint: true, openWorldHint: false };
export const ADDS: ToolAnnotations = { readOnlyHint: false, destructiveHint: false, openWorldHint: false };
export const DECIDES: ToolAnnotations = { readOnlyHint: false, destructiveHint: true, openWorldHint: false };
/** It may run the project's commands, change the working tree or reach GitHub. */
export const ACTS: ToolAnnotations = { readOnlyHint: false, destructiveHint: true, openWorldHint: true };

export const text = (description: string): z.ZodString =>
  z.string().regex(/\S/, 'must not be blank').describe(description);
