import './git-relay.ts';
import { afterAll, vi } from 'vitest';
import { removeTempDirs } from './repo.ts';

// With this set, each Node that a gate starts first parses every certificate. Only the install tests need it.
if (process.env.NODE_EXTRA_CA_CERTS) process.env.REGISTRY_CA_CERTS = process.env.NODE_EXTRA_CA_CERTS;
delete process.env.NODE_EXTRA_CA_CERTS;

// A worker goes on to other files.
afterAll(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  process.exitCode = undefined;
  removeTempDirs();
});
