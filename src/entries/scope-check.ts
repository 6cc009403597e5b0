export { scopeCheck as main } from '../hooks/scope-check.ts';
