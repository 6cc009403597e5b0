import { loadConfig } from '../../config/load.ts';
import type { Config } from '../../config/schema.ts';
import type { Prepared, Request } from '../../engine/workflow.ts';
import type { Repository } from '../../git/repository.ts';
import { localTime } from '../../text/local-time.ts';
import { planFolder } from './dated-file.ts';
import { readRequest, type WorkRequest } from './read-request.ts';

export interface DesignInput {
  request: WorkRequest;
  config: Config;
  date: string;
}

/** The start of a run that ends in a dated file. Whatever could stop it from being written stops it here. */
export function prepareDesign(
  repo: Repository,
  typed: Request,
  warn: (message: string) => void,
): Prepared<DesignInput> {
  const { config, warnings } = loadConfig(repo.root);
  for (const warning of warnings) warn(warning);
  planFolder(repo, config);
  const request = readRequest(repo, typed);
  return {
    lane: repo.root,
    branch: repo.currentBranch() ?? 'HEAD',
    input: { request, config, date: localTime(Date.now()).slice(0, 10) },
    resumes: (earlier) => earlier.request.text === request.text,
  };
}
