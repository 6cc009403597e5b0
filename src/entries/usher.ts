export { judgeMcpCall } from '../hooks/judge-mcp-call.ts';
