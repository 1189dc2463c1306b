import type { IncomingMessage } from 'node:http';
import { isSameSecret, type Access } from '../../cluster/access.js';
import { NOT_FOUND, type Reply, type Site } from '../../cluster/http-server.js';
import type { ShardStatus } from '../../cluster/status.js';
import { LIMITS } from '../../shared/fields/limits.js';
import { HTTP_CODES, readBody, typed } from '../http.js';
import type { Studies } from '../studies.js';
import { SCRIPT, STYLE } from './assets.js';
import { faultPage, MOST_LISTED, overviewPage, signInPage, studyPage, type Draft } from './pages.js';
import { ResultViews } from './result-views.js';
import { isCrossSite, isSignedIn, sessionCookie } from './session.js';

const html = (body: string, status?: number): Reply => typed('text/html', body, status);
const redirect = (location: string, headers = {}): Reply => ({
  status: 303,
  body: '',
  headers: { location, ...headers },
});

async function readForm(request: IncomingMessage, what: string, mostBytes: number): Promise<(name: string) => string> {
  const fields = new URLSearchParams(await readBody(request, mostBytes, `the ${what} is too large for this form`));
  return (name) => fields.get(name)?.replaceAll('\r\n', '\n') ?? '';
}

/** The coordinator's pages. */
export function dashboard(studies: Studies, access: Access): NonNullable<Site['pages']> {
  const views = new ResultViews(studies);

  async function overview(draft?: Draft): Promise<string> {
    const [listed, { workers }] = await Promise.all([studies.list(0, MOST_LISTED + 1), studies.conditions()]);
    return overviewPage(listed, workers, draft);
  }

  async function show(id: string): Promise<Reply> {
    const status = await studies.status(id);
    const failures: ShardStatus[] = [];
    for await (const shard of studies.shards(id, true)) if (failures.push(shard) > MOST_LISTED) break;
    return html(studyPage(status, failures, await views.of(status)));
  }

  /** A study that is refused comes back in the form, even while Redis is down. */
  async function submit(text: string): Promise<Reply> {
    try {
      return redirect(`/studies/${await studies.submit(text)}#`);
    } catch (error) {
      const { code, message: fault } = studies.explain(error);
      return html(await overview({ text, fault }).catch(() => overviewPage([], [], { text, fault })), HTTP_CODES[code]);
    }
  }

  async function signIn(request: IncomingMessage, token: string): Promise<Reply> {
    if (!isSameSecret((await readForm(request, 'token', 8192))('token').trim(), token))
      return html(signInPage('That is not the token.'), 401);
    return redirect('/', { 'set-cookie': sessionCookie(token, access.tls !== undefined) });
  }

  async function route(request: IncomingMessage, path: string): Promise<Reply> {
    const [, id] = /^\/studies\/(\w+)/.exec(path) ?? [];
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    const action = `${method} ${id ? path.replace(`/studies/${id}`, '/studies/ID') : path}`;
    if (action === 'GET /dashboard.css') return typed('text/css', STYLE);
    if (action === 'GET /dashboard.js') return typed('text/javascript', SCRIPT);
    if (method !== 'GET' && isCrossSite(request)) return html(faultPage('Requests from other sites are refused.'), 403);
    if (action === 'POST /sign-in' && access.token) return signIn(request, access.token);
    if (!isSignedIn(request, access)) return html(signInPage(), 401);
    switch (action) {
      case 'GET /':
      case 'GET /studies':
        return html(await overview());
      case 'GET /studies/ID':
        return show(id);
      case 'POST /studies':
        return submit((await readForm(request, 'study', LIMITS.fileBytes))('study'));
      case 'POST /studies/ID/rerun':
        return redirect(`/studies/${(await studies.rerun(id)).id}`);
      case 'POST /studies/ID/cancel':
        return redirect(`/studies/${(await studies.cancel(id)).id}`);
      case 'POST /studies/ID/pause':
        return redirect(`/studies/${(await studies.pause(id)).id}`);
      case 'POST /studies/ID/resume':
        return redirect(`/studies/${(await studies.resume(id)).id}`);
      default:
        return NOT_FOUND;
    }
  }

  return (request, { pathname }) =>
    route(request, pathname).catch((error) => {
      const { code, message } = studies.explain(error);
      return html(faultPage(message), HTTP_CODES[code]);
    });
}
