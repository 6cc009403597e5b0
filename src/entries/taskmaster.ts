export { afterCommand } from '../hooks/after-command.ts';
export { inspectAgent, noteAgentStart } from '../hooks/inspect-agent.ts';
export { leftToDo, stopTask } from '../hooks/task-stop.ts';
