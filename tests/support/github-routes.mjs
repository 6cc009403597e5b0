// The part of GitHub's REST and GraphQL interfaces that Muster uses. Each route gets the state and the request.
import { checkBody, checkPlace, found, git, hunksAt, invalid, page, Refusal } from './github-rules.mjs';

const STATES = { COMMENT: 'COMMENTED', APPROVE: 'APPROVED', REQUEST_CHANGES: 'CHANGES_REQUESTED' };
const ok = (body) => ({ status: 200, body });
const created = (body) => ({ status: 201, body });
const web = (state, rest = '') => `https://github.localhost/${state.repository}${rest}`;
const account = (login) => ({ login, type: login.endsWith('[bot]') ? 'Bot' : 'User' });
const pullOf = (state, number) => found(state.pulls.find((pull) => pull.number === Number(number)));
const issueOf = (state, number) => found([...state.issues, ...state.pulls].find((it) => it.number === Number(number)));
const nextNumber = (state) => Math.max(0, ...[...state.issues, ...state.pulls].map((it) => it.number)) + 1;
const labelsOf = (labels = []) => labels.map((label) => ({ name: label.name ?? label }));
const inState = ({ url }, item) => ['all', item.state].includes(url.searchParams.get('state') ?? 'open');
const ownerOf = (repository) => repository.split('/')[0];

function showRepo(state, full_name = state.repository) {
  const [owner, name] = full_name.split('/');
  const fork = full_name !== state.repository;
  return { full_name, name, owner: account(owner), fork, default_branch: 'main', html_url: web(state) };
}

/** A branch of the repository itself moves its pull request; a fork's is pushed straight to the pull ref. */
function headOf(state, pull) {
  const ref = `refs/pull/${pull.number}/head`;
  if (!pull.fork && pull.state === 'open') git(state, 'update-ref', ref, `refs/heads/${pull.head}`);
  return git(state, 'rev-parse', ref);
}

function showPull(state, pull) {
  const { head, base, fork, author, ...rest } = pull;
  const from = fork ?? state.repository;
  return {
    ...rest,
    user: account(author),
    html_url: web(state, `/pull/${pull.number}`),
    head: { ref: head, label: `${ownerOf(from)}:${head}`, sha: headOf(state, pull), repo: showRepo(state, from) },
    base: { ref: base, sha: git(state, 'rev-parse', `refs/heads/${base}`), repo: showRepo(state) },
  };
}

function showIssue(state, { number, title, body, state: status, labels, author, head }) {
  const html_url = web(state, `/${head ? 'pull' : 'issues'}/${number}`);
  const issue = { number, title, body, state: status, labels: labelsOf(labels), user: account(author), html_url };
  return head ? { ...issue, pull_request: { html_url } } : issue;
}

function createPull(state, { body, login }) {
  const { title, base, draft = false, fork } = body;
  const head = body.head?.split(':').at(-1);
  const number = body.number ?? nextNumber(state);
  const tip = git(state, 'rev-parse', '--verify', fork ? `refs/pull/${number}/head` : `refs/heads/${head}`);
  if (!title) throw invalid({ code: 'missing_field', field: 'title' });
  if (!tip) throw invalid({ code: 'invalid', field: 'head' });
  if (!git(state, 'rev-parse', '--verify', `refs/heads/${base}`)) throw invalid({ code: 'invalid', field: 'base' });
  if (state.pulls.some((pull) => pull.head === head && pull.fork === fork && pull.state === 'open')) {
    throw invalid({ code: 'custom', message: `A pull request already exists for ${head}.` });
  }
  if (git(state, 'rev-list', '--count', `refs/heads/${base}..${tip}`) === '0') {
    throw invalid({ code: 'custom', message: `No commits between ${base} and ${head}` });
  }
  checkBody(body.body, false);
  const pull = { number, title, body: body.body ?? null, state: 'open', draft, head, base, fork, author: login };
  state.pulls.push(pull);
  return created(showPull(state, pull));
}

function listPulls(state, request) {
  // GitHub ignores a head that lacks its owner.
  const head = request.url.searchParams.get('head');
  const pulls = state.pulls.filter((pull) => inState(request, pull)).map((pull) => showPull(state, pull));
  return page(request, pulls.filter((pull) => !head?.includes(':') || pull.head.label === head).reverse());
}

function checkEvent(pull, login, event) {
  if (!STATES[event]) throw invalid(`Unknown event ${event}`);
  if (pull.author === login && event !== 'COMMENT')
    throw invalid('Can not approve or request changes on your own pull request');
}

function createReview(state, { body, login }, number) {
  const pull = pullOf(state, number);
  const { event, comments = [], commit_id = headOf(state, pull) } = body;
  if (event) checkEvent(pull, login, event);
  if (state.reviews.some((it) => it.pull === pull.number && it.user.login === login && it.state === 'PENDING')) {
    throw invalid('User can only have one pending review per pull request');
  }
  if (git(state, 'merge-base', '--is-ancestor', commit_id, headOf(state, pull)) === null) {
    throw invalid('The commit is not part of the pull request');
  }
  checkBody(body.body, event === 'COMMENT' || event === 'REQUEST_CHANGES');
  const files = hunksAt(state, pull, commit_id);
  for (const comment of comments) {
    checkBody(comment.body);
    checkPlace(files, comment);
  }
  const id = ++state.lastId;
  const shared = { pull: pull.number, user: account(login), commit_id };
  const html_url = web(state, `/pull/${number}#pullrequestreview-${id}`);
  state.reviews.push({ ...shared, id, body: body.body ?? '', state: STATES[event] ?? 'PENDING', html_url });
  for (const comment of comments) {
    state.comments.push({ side: 'RIGHT', ...comment, ...shared, id: ++state.lastId, pull_request_review_id: id });
  }
  return ok(state.reviews.at(-1));
}

function pendingOf(state, login, id) {
  const review = found(state.reviews.find((it) => it.id === Number(id) && it.user.login === login));
  if (review.state !== 'PENDING') throw invalid('The review is not pending');
  return review;
}

const isPending = (state, comment) =>
  state.reviews.find((it) => it.id === comment.pull_request_review_id)?.state === 'PENDING';

function reply(state, { body, login }, number, id) {
  const { resolvedBy: _, ...first } = found(
    state.comments.find((it) => it.id === Number(id) && it.pull === Number(number)),
  );
  checkBody(body.body);
  if (state.reviews.some((it) => it.pull === first.pull && it.user.login === login && it.state === 'PENDING')) {
    throw invalid('User can only have one pending review per pull request');
  }
  state.comments.push({
    ...first,
    id: ++state.lastId,
    in_reply_to_id: first.id,
    body: body.body,
    user: account(login),
  });
  return created(state.comments.at(-1));
}

/** GraphQL names an app without the "[bot]" that REST adds, except in `viewer` and `resolvedBy`. */
function showThread(state, first, login, most) {
  const all = state.comments.filter((it) => it.id === first.id || it.in_reply_to_id === first.id);
  const nodes = all.map(({ id, body, user }, at) => ({
    databaseId: id,
    body,
    url: web(state, `/pull/${first.pull}#discussion_r${id}`),
    state: isPending(state, all[at]) ? 'PENDING' : 'SUBMITTED',
    viewerDidAuthor: user.login === login,
    author: { login: user.login.replace('[bot]', ''), __typename: user.type },
  }));
  return {
    id: `T_${first.id}`,
    path: first.path,
    line: first.outdated ? null : first.line,
    originalLine: first.line,
    isOutdated: Boolean(first.outdated),
    isResolved: Boolean(first.resolvedBy),
    resolvedBy: first.resolvedBy ? { login: first.resolvedBy } : null,
    comments: slice(nodes, most),
  };
}

function slice(items, most, after) {
  const end = Number(after ?? 0) + most;
  const pageInfo = { hasNextPage: end < items.length, endCursor: String(end) };
  return { nodes: items.slice(end - most, end), pageInfo };
}

function graphql(state, { body: { query, variables = {} }, login }) {
  const fail = (type, message) => ok({ data: null, errors: [{ type, message }] });
  const most = (field) => Number(new RegExp(`${field}\\([^)]*first: ?(\\d+)`).exec(query)?.[1] ?? 0);
  const threadOf = (id) => state.comments.find((it) => `T_${it.id}` === id);
  if (/first: ?(10[1-9]|1[1-9]\d|[2-9]\d\d|\d{4})/.test(query))
    return fail('EXCESSIVE_PAGINATION', 'The limit is 100 records.');
  if (/\bresolveReviewThread\(/.test(query)) {
    const first = threadOf(variables.id);
    if (!first) return fail('NOT_FOUND', 'Could not resolve to a node.');
    if (state.mayResolve === false) return fail('FORBIDDEN', 'Resource not accessible by integration');
    first.resolvedBy ??= login;
    return ok({ data: { resolveReviewThread: { thread: { id: variables.id, isResolved: true } } } });
  }
  if (query.includes('reviewThreads(')) {
    const pull = state.pulls.find((it) => it.number === variables.number);
    if (!pull) return fail('NOT_FOUND', `Could not resolve to a PullRequest with the number of ${variables.number}.`);
    const threads = state.comments
      .filter(
        (it) => it.pull === pull.number && !it.in_reply_to_id && (it.user.login === login || !isPending(state, it)),
      )
      .map((it) => showThread(state, it, login, most('comments')));
    const reviewThreads = slice(threads, most('reviewThreads'), variables.after);
    return ok({ data: { repository: { pullRequest: { reviewThreads } } } });
  }
  if (query.includes('PullRequestReviewThread')) {
    const { nodes } = showThread(state, threadOf(variables.id), login, 1e6).comments;
    return ok({ data: { node: { comments: slice(nodes, most('comments'), variables.after) } } });
  }
  if (query.includes('viewer')) return ok({ data: { viewer: { login } } });
  return fail('UNKNOWN', 'The test server does not know this query.');
}

/** Paths that do not start with a slash are under /repos/{owner}/{name}/. */
const ROUTES = {
  'GET /user': (_, { login }) => {
    if (login.endsWith('[bot]')) throw new Refusal(403, 'Resource not accessible by integration');
    return ok(account(login));
  },
  'POST /graphql': graphql,
  'GET ': (state) => ok(showRepo(state)),
  'GET pulls': listPulls,
  'POST pulls': createPull,
  'GET pulls/*': (state, _, number) => ok(showPull(state, pullOf(state, number))),
  'GET pulls/*/reviews': (state, request, number) => {
    const reviews = state.reviews.filter((it) => it.pull === pullOf(state, number).number);
    return page(
      request,
      reviews.filter((it) => it.state !== 'PENDING' || it.user.login === request.login),
    );
  },
  'POST pulls/*/reviews': createReview,
  'POST pulls/*/reviews/*/events': (state, { body, login }, number, id) => {
    const review = pendingOf(state, login, id);
    checkEvent(pullOf(state, number), login, body.event);
    return ok(Object.assign(review, { state: STATES[body.event], body: body.body ?? review.body }));
  },
  'DELETE pulls/*/reviews/*': (state, { login }, _, id) => {
    const review = pendingOf(state, login, id);
    state.reviews = state.reviews.filter((it) => it !== review);
    state.comments = state.comments.filter((it) => it.pull_request_review_id !== review.id);
    return ok(review);
  },
  'GET pulls/*/comments': (state, request, number) =>
    page(
      request,
      state.comments.filter((it) => it.pull === Number(number) && !isPending(state, it)),
    ),
  'POST pulls/*/comments/*/replies': reply,
  'GET issues': (state, request) => {
    const labels = request.url.searchParams.get('labels')?.split(',') ?? [];
    const creator = request.url.searchParams.get('creator');
    const issues = [...state.issues, ...state.pulls]
      .filter((it) => inState(request, it) && (!creator || it.author === creator))
      .map((it) => showIssue(state, it));
    const wanted = issues.filter((it) => labels.every((name) => it.labels.some((label) => label.name === name)));
    return page(
      request,
      wanted.sort((a, b) => b.number - a.number),
    );
  },
  'POST issues': (state, { body, login }) => {
    if (!body.title) throw invalid({ code: 'missing_field', field: 'title' });
    checkBody(body.body, false);
    // GitHub silently drops the labels of someone who may not push.
    const labels = state.mayLabel === false ? [] : body.labels;
    state.issues.push({ number: nextNumber(state), state: 'open', body: null, ...body, labels, author: login });
    return created(showIssue(state, state.issues.at(-1)));
  },
  'GET issues/*': (state, _, number) => ok(showIssue(state, issueOf(state, number))),
  'PATCH issues/*': (state, { body }, number) => {
    checkBody(body.body, false);
    return ok(showIssue(state, Object.assign(issueOf(state, number), body)));
  },
  'POST issues/*/labels': (state, { body }, number) => {
    const issue = issueOf(state, number);
    issue.labels = [...new Set(labelsOf([...(issue.labels ?? []), ...body.labels]).map((label) => label.name))];
    return ok(labelsOf(issue.labels));
  },
  'GET issues/*/comments': (state, request, number) =>
    page(
      request,
      state.issueComments.filter((it) => it.issue === issueOf(state, number).number),
    ),
  'POST issues/*/comments': (state, { body, login }, number) => {
    checkBody(body.body);
    const id = ++state.lastId;
    const html_url = web(state, `/pull/${number}#issuecomment-${id}`);
    state.issueComments.push({
      id,
      issue: issueOf(state, number).number,
      body: body.body,
      user: account(login),
      html_url,
    });
    return created(state.issueComments.at(-1));
  },
  'PATCH issues/comments/*': (state, { body }, id) => {
    checkBody(body.body);
    return ok(Object.assign(found(state.issueComments.find((it) => it.id === Number(id))), { body: body.body }));
  },
  'POST releases': (state, { body }) => {
    if (!body.tag_name) throw invalid({ code: 'missing_field', field: 'tag_name' });
    if (state.releases.some((it) => it.tag_name === body.tag_name))
      throw invalid({ code: 'already_exists', field: 'tag_name' });
    state.releases.push({ ...body, id: ++state.lastId, html_url: web(state, `/releases/tag/${body.tag_name}`) });
    return created(state.releases.at(-1));
  },
  'GET releases/tags/*': (state, _, tag) => ok(found(state.releases.find((it) => it.tag_name === tag))),
};

export function answer(state, request) {
  const path = request.url.pathname.replace(new RegExp(`^/repos/${state.repository}(/|$)`, 'i'), '');
  try {
    for (const [pattern, route] of Object.entries(ROUTES)) {
      const match = new RegExp(`^${pattern.replaceAll('*', '([^/]+)')}$`).exec(`${request.method} ${path}`);
      if (match) return route(state, request, ...match.slice(1).map(decodeURIComponent));
    }
    throw new Refusal(404, 'Not Found');
  } catch (error) {
    return error.reply ?? { status: 500, body: { message: error.stack } };
  }
}
