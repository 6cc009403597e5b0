import { afterAll } from 'vitest';
import { removeTempDirs } from './repo.ts';

afterAll(removeTempDirs);
