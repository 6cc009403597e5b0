import type { Message } from '../activity.ts';
import type { SpawnedJob } from '../step.ts';

/** One call of an agent. */
export interface Turn {
  job: SpawnedJob;
  cwd: string;
  /** The agent's last reply, and why it was sent back. */
  returned?: { reply: Answer; notice: string };
  signal: AbortSignal;
  /** Hears each message as it comes. */
  hear?(message: Message): void;
}

export interface Usage {
  inputTokens: number;
  outputTokens: number;
  costUsd: number;
}

export interface Answer {
  text: string;
  /** What the agent did, where its runner tells. */
  messages?: Message[];
  conversation?: string;
  usage?: Usage;
  failure?: undefined;
}

export type Reply = Answer | { failure: string; usage?: Usage };
