import { existsSync, readFileSync, rmSync } from 'node:fs';
import { writeOwnFile } from '../../store/write-own-file.ts';
import { clip } from '../../text/clip.ts';
import { decodeText } from '../../text/decode.ts';
import { fence } from '../../text/fence.ts';
import { maskSecrets } from '../../text/secrets.ts';
import { runAgentProcess } from './agent-process.ts';
import type { Reply, Turn } from './turn.ts';

const LONGEST_QUOTED_REPLY = 60_000;

/** One turn of an agent CLI that the config names: the brief goes in, and the report comes out. */
export async function runOtherCli(turn: Turn, template: readonly string[]): Promise<Reply> {
  const { job } = turn;
  const stem = job.brief.replace(/\.md$/, '');
  const input = briefFor(turn);
  const brief = turn.returned ? `${stem}.returned.md` : job.brief;
  if (turn.returned) writeOwnFile(brief, input);
  const report = `${stem}.reply`;
  rmSync(report, { force: true });
  const values: Record<string, string> = { brief, report, model: job.model, job: job.id };
  const command = template.map((word) =>
    word.replace(/\{(brief|report|model|job)\}/g, (_, name) => values[name] ?? ''),
  );
  const missing = `The runner "${command[0]}" cannot be started. Install it, or correct [runner.commands] in .muster/config.toml, then run this command again.`;

  const { stdout, stderr, code } = await runAgentProcess(turn, { command, input, missing });
  if (code !== 0) {
    const said = maskSecrets(clip((stderr.trim() || stdout.trim()).split('\n').at(-1) ?? '', 200));
    return {
      failure: `${command[0]} ${code === null ? 'was stopped' : `exited with status ${code}`}${said && `: ${said}`}`,
    };
  }
  if (!template.some((word) => word.includes('{report}'))) return { text: withoutEcho(stdout, input) };
  if (!existsSync(report)) return { failure: `${command[0]} wrote no file at {report}` };
  const text = decodeText(readFileSync(report));
  // It is unmasked, and the store now takes it.
  rmSync(report);
  return { text };
}

/** No conversation is kept, so a report that was sent back goes in again below its brief. */
function briefFor({ job, returned }: Turn): string {
  const brief = readFileSync(job.brief, 'utf8');
  if (!returned) return brief;
  const reply = fence(maskSecrets(returned.reply.text.slice(-LONGEST_QUOTED_REPLY)), 'text');
  return `${brief}\n## Your first reply\n\n${reply}\n\n${returned.notice}\n`;
}

/** Some programs print their input first, and the brief's example must not pass for a report. */
function withoutEcho(stdout: string, input: string): string {
  return stdout.replace(input.trim(), '');
}
