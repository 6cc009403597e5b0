import { stringify } from 'smol-toml';
import { loadSettledConfig, settledFiles } from '../../config/load.ts';
import { modelFor } from '../../config/models.ts';
import { configSchema } from '../../config/schema.ts';
import { CONFIG_FILE } from '../../config/settings-file.ts';
import { PLAIN_ROLE } from '../../engine/runner/claude.ts';
import type { Remark } from '../../eval/score.ts';
import type { Method } from '../../eval/trials.ts';
import { SEVERITIES } from '../../findings/finding.ts';
import { locateRepository } from '../../git/locate.ts';
import { oneOf } from '../../text/one-of.ts';
import type { Call } from '../call.ts';
import { runnersOf } from '../runners.ts';

/** The review's flags that say how to review. */
export const METHOD_FLAGS = ['quick', 'deep', 'team', 'add'];

export interface Trying {
  work: string;
  method: Method;
  wanted(remark: Remark): boolean;
}

export function severityFilter(call: Call): Trying['wanted'] {
  const least = SEVERITIES.indexOf(oneOf(SEVERITIES, call.flag('severity') ?? 'low', '--severity'));
  return ({ severity }) => SEVERITIES.indexOf(severity) <= least;
}

/** This repository's runner, models, team and personas. Its rules, standards and linters are about other code. */
export function methodOf(call: Call): Omit<Method, 'signal'> {
  const repo = call.flag('path') !== undefined || locateRepository(call.folder) ? call.repo : undefined;
  const config = repo ? loadSettledConfig(repo) : configSchema.parse({});
  const { team, add, shard_size } = config.review;
  const own = stringify({ models: config.models, review: { team, add, shard_size } });
  const settings = { ...Object.fromEntries(repo ? settledFiles(repo) : []), [CONFIG_FILE]: own };
  const flags = Object.fromEntries(METHOD_FLAGS.map((flag) => [flag, call.request.flags[flag]]));
  const runners = runnersOf(config, repo);
  const commandFor = (agent: string): readonly string[] =>
    runners.commandFor(agent === `muster:${PLAIN_ROLE}` ? 'muster:reviewer' : agent);
  return {
    settings,
    flags,
    baselineModel: modelFor(config, 'reviewer'),
    runners: { ...runners, commandFor },
    identity: [settings, flags, config.runner.commands],
  };
}
