// The JSON API, for programs that would rather not speak gRPC. openapi.ts describes it.
import type { IncomingMessage } from 'node:http';
import type { Access } from '../../cluster/access.js';
import type { Reply, Site } from '../../cluster/http-server.js';
import { resultOf } from '../../cluster/result.js';
import { ClusterError, type StudyStatus } from '../../cluster/status.js';
import { safeJson } from '../../shared/report/json.js';
import { LIMITS } from '../../shared/fields/limits.js';
import { isCrossSite, isSignedIn } from '../dashboard/session.js';
import { HTTP_CODES, readBody, typed } from '../http.js';
import type { Intake } from '../intake.js';
import type { Studies } from '../studies.js';
import { API_ROOT, OPERATIONS, readQuery, type OperationName, type Query } from './operations.js';

export const isApiPath = (path: string): boolean => path === '/api' || path.startsWith('/api/');

interface Call {
  readonly id: string;
  readonly query: Query;
  readonly request: IncomingMessage;
}

const json = (data: unknown, status?: number, headers?: Reply['headers']): Reply =>
  typed('application/json', `${safeJson(data)}\n`, status, headers);

const fault = ({ code, message }: ClusterError, status = HTTP_CODES[code], headers?: Reply['headers']): Reply =>
  json({ error: { code, message } }, status, headers);

function handlersOf(studies: Studies, intake: Intake): Record<OperationName, (call: Call) => Promise<Reply>> {
  /** The status once the study has ended, or `wait` seconds have passed, or the caller has gone. */
  async function settled({ id, query: { wait = 0 }, request: { socket } }: Call): Promise<StudyStatus> {
    const signal = wait > 0 ? AbortSignal.timeout(Math.ceil(1000 * wait)) : AbortSignal.abort();
    let last: StudyStatus | undefined;
    for await (last of studies.watch(id, signal)) if (socket.destroyed) break;
    return last as StudyStatus;
  }

  /** The code tells a result with gaps from a complete one. */
  async function results(call: Call): Promise<{ status: StudyStatus; scenarios: string[]; code: number }> {
    await settled(call);
    const scenarios: string[] = [];
    let isPending = false;
    for await (const point of studies.results(call.id)) {
      isPending ||= point.some(({ status }) => status === 'pending');
      scenarios.push(...point.map(safeJson));
    }
    return { status: await studies.status(call.id), scenarios, code: isPending ? 202 : 200 };
  }

  return {
    async describe() {
      return json((await import('./openapi.js')).openApi());
    },
    async submit({ request, query }) {
      const text = await readBody(request, LIMITS.fileBytes, 'the study is too large; split it');
      if (!text.trim()) throw new ClusterError('invalid', 'the body is empty; send the study in it, as JSON or YAML');
      const status = await studies.status(await studies.submit(text, query.priority));
      return json(status, 201, { location: `${API_ROOT}/studies/${status.id}` });
    },
    list: async ({ query: { offset = 0, limit = 100 } }) => json({ studies: await studies.list(offset, limit) }),
    status: async (call) => json(await settled(call)),
    async resultsAsJson(call) {
      const { status, scenarios, code } = await results(call);
      const { formatVersion, name, run } = resultOf(status, []);
      // In pieces, since the whole may be too long for a string.
      const rows = scenarios.map((scenario, i) => `${i > 0 ? ',' : ''}\n${scenario}`);
      const head = `${safeJson({ formatVersion, name }).slice(0, -1)},"scenarios":[`;
      return typed('application/json', [head, ...rows, `\n],"run":${safeJson(run)}}\n`], code);
    },
    async resultsAsCsv(call) {
      const { scenarios, code } = await results(call);
      return typed('text/csv', await intake.csv(scenarios), code);
    },
    cancel: async ({ id }) => json(await studies.cancel(id)),
    rerun: async ({ id }) => json(await studies.rerun(id)),
    pause: async ({ id }) => json(await studies.pause(id)),
    resume: async ({ id }) => json(await studies.resume(id)),
    delete: async ({ id }) => json(await studies.delete(id).then(() => ({ id, deleted: true }))),
  };
}

/** It takes the bearer token, or the dashboard's cookie so that a browser can download. */
export function jsonApi(studies: Studies, intake: Intake, access: Access): NonNullable<Site['pages']> {
  const handlers = handlersOf(studies, intake);

  async function route(request: IncomingMessage, { pathname, searchParams }: URL): Promise<Reply> {
    const method = request.method === 'HEAD' ? 'GET' : request.method;
    if (!isSignedIn(request, access)) {
      const message = 'the token is missing or wrong; send the header "Authorization: Bearer TOKEN"';
      return fault(new ClusterError('unauthenticated', message), undefined, { 'www-authenticate': 'Bearer' });
    }
    if (method !== 'GET' && isCrossSite(request))
      return fault(new ClusterError('refused', 'requests from other sites are refused'), 403);

    const [, id = ''] = /\/studies\/([^/]+)/.exec(pathname) ?? [];
    const path = id ? pathname.replace(`/studies/${id}`, '/studies/{id}') : pathname;
    const atPath = OPERATIONS.filter((operation) => API_ROOT + operation.path === path);
    if (atPath.length === 0)
      throw new ClusterError('not-found', `there is no such route; ${API_ROOT}/openapi.json lists them`);
    const operation = atPath.find((candidate) => candidate.method === method);
    if (operation) return handlers[operation.name]({ id, query: readQuery(operation, searchParams), request });
    const allow = atPath.map((candidate) => candidate.method).join(', ');
    return fault(new ClusterError('invalid', `this route takes ${allow}, not ${method}`), 405, { allow });
  }

  return (request, url) => route(request, url).catch((error) => fault(studies.explain(error)));
}
