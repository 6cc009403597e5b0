import type { FileDiff, Saved } from '../api.ts';

/** The server, or in a saved page the data that came with it. */
export class Client {
  readonly saved: Saved | null = JSON.parse(document.getElementById('saved')?.textContent ?? 'null');
  private readonly token = new URLSearchParams(location.search).get('token') ?? '';
  private readonly diffs = new Map<string, FileDiff>();

  get<T>(path: string, query: Record<string, string> = {}): Promise<T> {
    return this.request(path, query, {});
  }

  post(path: string, body: object): Promise<unknown> {
    return this.request(path, {}, { method: 'POST', body: JSON.stringify(body) });
  }

  /** A diff that is at hand, so that a redraw does not flicker. */
  knownDiff(id: string, review: number, path: string): FileDiff | undefined {
    return this.saved?.diffs[review]?.find((diff) => diff.path === path) ?? this.diffs.get(`${id} ${review} ${path}`);
  }

  async diff(id: string, review: number, path: string): Promise<FileDiff> {
    try {
      const diff =
        this.knownDiff(id, review, path) ?? (await this.get<FileDiff>('diff', { id, review: `${review}`, path }));
      this.diffs.set(`${id} ${review} ${path}`, diff);
      return diff;
    } catch (error) {
      return { path, hunks: [], note: `The diff could not be loaded: ${(error as Error).message}` };
    }
  }

  private async request<T>(path: string, query: Record<string, string>, options: RequestInit): Promise<T> {
    const response = await fetch(`/api/${path}?${new URLSearchParams({ ...query, token: this.token })}`, options);
    const body = await response.json();
    if (!response.ok) throw new Error(body.error);
    return body;
  }
}

/** What a view works with. */
export interface Page {
  client: Client;
  /** Filters, drafts and what is unfolded. They outlive a redraw. */
  memory: Map<string, string>;
  redraw(): void;
  /** Sends a change, and shows the server's refusal if there is one. Gives whether it was taken. */
  send(path: string, body: object): Promise<boolean>;
}
