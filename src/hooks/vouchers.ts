import type { Store } from '../store/store.ts';

/**
 * The hook's word to the MCP server that it has judged a tool call. Claude Code gives both the call's id, and the
 * call reaches the server only if the user agreed to whatever the hook asked.
 */
export interface Voucher {
  toolUse: string;
  /** The command line that was judged. */
  args: string[];
  session: string;
  cwd: string;
}

const KEY = 'mcp:vouchers';
/** A call that the user refuses is never heard of again, so the oldest give way. */
const MOST_KEPT = 64;

export function leaveVoucher(store: Store, voucher: Voucher): void {
  store.transaction(() => store.notes.set(KEY, [voucher, ...kept(store)].slice(0, MOST_KEPT)));
}

export function findVoucher(store: Store, toolUse: string, args: string[]): Voucher | undefined {
  return kept(store).find((each) => each.toolUse === toolUse && JSON.stringify(each.args) === JSON.stringify(args));
}

function kept(store: Store): Voucher[] {
  return store.notes.get<Voucher[]>(KEY) ?? [];
}
