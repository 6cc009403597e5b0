export { engineFor, handOver, holdAtStop, startCommand } from '../hooks/conductor.ts';
