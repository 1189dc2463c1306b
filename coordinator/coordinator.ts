import { checkBinding } from '../cluster/access.js';
import { serveGrpc } from '../cluster/grpc-server.js';
import { serveHttp } from '../cluster/http-server.js';
import { CHANNELS } from '../cluster/keys.js';
import { warner, type Logger } from '../cluster/log.js';
import { connectRedis, greet, readMemory, type Redis } from '../cluster/redis.js';
import type { Server, ServerSettings } from '../cluster/server.js';
import { endsWithin } from '../cluster/timing.js';
import { dashboard } from './dashboard/routes.js';
import { Dispatcher, type RetryPolicy } from './dispatcher.js';
import { Intake } from './intake.js';
import { CoordinatorMetrics } from './metrics.js';
import { Scheduler, type Schedule } from './scheduler.js';
import { coordinatorHandlers } from './service.js';
import { Studies } from './studies.js';

export type CoordinatorSettings = ServerSettings & RetryPolicy & Schedule;

/** Warns of the settings under which Redis loses what it has acknowledged. */
async function inspect(redis: Redis, log: Logger): Promise<void> {
  const [{ policy }, persistence] = await Promise.all([readMemory(redis), redis.info('persistence')]);
  if (policy !== 'noeviction') log.warn({ policy }, 'Redis may evict studies; set maxmemory-policy to noeviction');
  if (!persistence.includes('aof_enabled:1')) log.warn('a restart of Redis would lose studies; set appendonly to yes');
}

/** Serves the API and the dashboard, and drives the studies that it finds in Redis. */
export async function startCoordinator(settings: CoordinatorSettings): Promise<Server> {
  const { access, listen, http, log } = settings;
  for (const address of [listen, http]) checkBinding(address, access);
  // Answers to users have their own connection, so that they neither wait out an outage nor queue behind results.
  const connections = (['hasty', 'patient', 'patient'] as const).map((temper) =>
    connectRedis(settings.redis, temper, log),
  );
  const [answering, working, listening] = connections;
  const intake = new Intake();
  await greet(answering);

  const metrics = new CoordinatorMetrics();
  const studies = new Studies(answering, intake, log);
  let isStopping = false;
  const isReady = async (): Promise<boolean> => !isStopping && answering.ping().then(Boolean, () => false);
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
  const pages =
    http && (await serveHttp(http, access, { metrics: scraper, isReady, pages: dashboard(studies, access) }, log));

  const dispatcher = new Dispatcher(working, settings, metrics, log);
  const scheduler = new Scheduler(working, settings, dispatcher, metrics, log);
  const warn = warner(log, 'Redis refused a command');
  listening.subscribe(CHANNELS.shards, CHANNELS.studies).catch(warn);
  listening.on('message', (channel, id) => {
    if (channel === CHANNELS.shards) return dispatcher.look(id);
    scheduler.hurry();
    studies.changed(id);
  });
  inspect(working, log).catch(warn);

  async function stop(): Promise<void> {
    isStopping = true;
    dispatcher.close();
    await Promise.all([endsWithin(2000, scheduler.stop()), service?.close(), pages?.close()]);
    await intake.close();
    for (const connection of connections) connection.disconnect();
  }
  return { grpc: service?.address, http: pages?.address, stop };
}
