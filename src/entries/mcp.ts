export { serve } from '../mcp/server.ts';
