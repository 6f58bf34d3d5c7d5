import { fileURLToPath } from 'node:url';
import fastifyStatic from '@fastify/static';
import swagger from '@fastify/swagger';
import websocket from '@fastify/websocket';
import Fastify from 'fastify';
import {
  jsonSchemaTransform,
  serializerCompiler,
  validatorCompiler,
  type ZodTypeProvider,
} from 'fastify-type-provider-zod';
import { TagpulseError } from '../core/base/errors.ts';
import { packageUrl } from '../core/base/package-path.ts';
import type { App, Routes } from './app-type.ts';
import type { ApiContext } from './context.ts';
import { errorHandler } from './error-handler.ts';
import { liveRoutes } from './live/live-routes.ts';
import { type Health, healthRoutes } from './routes/health.ts';
import { ingestRoutes } from './routes/ingest.ts';
import { progressRoutes } from './routes/progress.ts';
import { streamRoutes } from './routes/streams.ts';
import { tagRoutes } from './routes/tags.ts';
import { viewRoutes } from './routes/views.ts';
import { windowRoutes } from './routes/windows.ts';
import { type AccessOptions, protect } from './security/protect.ts';

export interface AppOptions {
  context: ApiContext;
  access: AccessOptions;
  health: Health;
  version: string;
  /** The features' routes. Undefined in a process without the `api` role, which serves only its health. */
  routes: Routes[] | undefined;
}

export async function buildApp({ context, access, health, version, routes }: AppOptions): Promise<App> {
  const onError = errorHandler(context.logger);
  const app: App = Fastify({
    frameworkErrors: onError,
    return503OnClosing: false,
    routerOptions: { maxParamLength: 2048 },
  }).withTypeProvider<ZodTypeProvider>();
  app.setValidatorCompiler(validatorCompiler);
  app.setSerializerCompiler(serializerCompiler);
  app.setErrorHandler(onError);
  app.setNotFoundHandler(({ method, url }) => {
    throw new TagpulseError('not_found', `There is no route ${method} ${url.split('?', 1)[0].slice(0, 200)}`);
  });
  app.addHook('onResponse', ({ method, routeOptions }, { statusCode, elapsedTime }, done) => {
    // The route's pattern, not the address, which may hold a token.
    context.logger.debug('Answered', {
      method,
      route: routeOptions.url,
      status: statusCode,
      ms: Math.round(elapsedTime),
    });
    done();
  });
  acceptEmptyJsonBodies(app);
  await app.register(websocket, { options: { maxPayload: 4096 } });
  await app.register(swagger, {
    openapi: { openapi: '3.1.0', info: { title: 'Tagpulse', version } },
    transform: jsonSchemaTransform,
  });
  await protect(app, access);

  const own = [tagRoutes, streamRoutes, viewRoutes, ingestRoutes, windowRoutes, progressRoutes, liveRoutes];
  const groups = routes ? [...own.map((group) => group(context)), ...routes] : [];
  for (const group of [healthRoutes(health), ...groups]) await app.register(async (scope: App) => group(scope));
  if (routes) {
    app.get('/api/openapi.json', { schema: { summary: 'This description' } }, async () => app.swagger());
    await app.register(fastifyStatic, { root: fileURLToPath(packageUrl('dist/web')) });
  }
  return app;
}

/** Many clients send a JSON content type with every request, also with a DELETE that has no body. */
function acceptEmptyJsonBodies(app: App): void {
  const parseJson = app.getDefaultJsonParser('remove', 'remove');
  app.addContentTypeParser('application/json', { parseAs: 'string' }, (request, body, done) => {
    if (body === '') done(null, undefined);
    else parseJson(request, body as string, done);
  });
}
