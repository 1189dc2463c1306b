import { checkBinding } from '../cluster/access.js';
import { serveGrpc } from '../cluster/grpc-server.js';
import { serveHttp, type Site } from '../cluster/http-server.js';
import { CHANNELS } from '../cluster/keys.js';
import { warner, type Logger } from '../cluster/log.js';
import { greet } from '../cluster/redis-check.js';
import { isWritable, readInfo } from '../cluster/redis-memory.js';
import { connectRedis, subscribe, type Redis } from '../cluster/redis.js';
import type { Server, ServerSettings } from '../cluster/server.js';
import { endsWithin } from '../cluster/timing.js';
import { isApiPath, jsonApi } from './api/routes.js';
import { dashboard } from './dashboard/routes.js';
import { Intake } from './intake.js';
import { CoordinatorMetrics } from './metrics.js';
import { Scheduler, type Schedule } from './scheduler.js';
import { coordinatorHandlers } from './service.js';
import { Studies } from './studies.js';

export type CoordinatorSettings = ServerSettings & Schedule;

/** Warns of the settings under which Redis loses what it has acknowledged. */
async function inspect(redis: Redis, log: Logger): Promise<void> {
  const [memory, persistence] = await Promise.all([readInfo(redis, 'memory'), readInfo(redis, 'persistence')]);
  if (!memory || !persistence) return log.info("Redis's memory and settings are unknown, since its user lacks INFO");
  const { maxmemory_policy: policy } = memory;
  if (policy !== 'noeviction') log.warn({ policy }, 'Redis may evict studies; set maxmemory-policy to noeviction');
  if (persistence.aof_enabled !== '1') log.warn('a restart of Redis would lose studies; set appendonly to yes');
}

/** Serves the API and the dashboard, and drives the studies that it finds in Redis. */
export async function startCoordinator(settings: CoordinatorSettings): Promise<Server> {
  const { access, listen, http, log } = settings;
  for (const address of [listen, http]) checkBinding(address, access);
  // Answers to users have their own connection, so that they neither wait out an outage nor queue behind batches.
  const [answering, working] = (['hasty', 'patient'] as const).map((temper) =>
    connectRedis(settings.redis, temper, log),
  );
  const intake = new Intake();
  const greeting = await greet(answering);

  const metrics = new CoordinatorMetrics();
  const studies = new Studies(answering, intake, log);
  let isStopping = false;
  const isReady = async (): Promise<boolean> => !isStopping && isWritable(answering);
  const explain = (error: unknown): ReturnType<Studies['explain']> => studies.explain(error);
  const scraper = { contentType: metrics.registry.contentType, metrics: () => metrics.scrape(answering) };
  const service =
    listen &&
    (await serveGrpc(listen, access, {
      name: 'CoordinatorService',
      handlers: coordinatorHandlers(studies),
      isReady,
      explain,
    }));
  const [api, views] = [jsonApi(studies, intake, access), dashboard(studies, access)];
  const route: Site['pages'] = (request, url) => (isApiPath(url.pathname) ? api : views)(request, url);
  const pages = http && (await serveHttp(http, access, { metrics: scraper, isReady, pages: route }, log));

  let scheduler: Scheduler | undefined;
  const warn = warner(log, 'Redis refused a command');
  const onMessage = (channel: string, study: string): void => {
    if (channel === CHANNELS.studies) studies.changed(study);
    if (channel === CHANNELS.studies || scheduler?.drives(study)) scheduler?.hurry();
  };
  const listening = subscribe(working, [CHANNELS.studies, CHANNELS.hungry], onMessage, warn);
  const fit = greeting.fit.then(() => {
    if (isStopping) return;
    scheduler = new Scheduler(working, settings, log);
    inspect(working, log).catch(warn);
  });

  async function stop(): Promise<void> {
    isStopping = true;
    await Promise.all([scheduler && endsWithin(2000, scheduler.stop()), service?.close(), pages?.close()]);
    await intake.close();
    for (const connection of [answering, working, listening]) connection.disconnect();
  }
  return { grpc: service?.address, http: pages?.address, fit, stop };
}
