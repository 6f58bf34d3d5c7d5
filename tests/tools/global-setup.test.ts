import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { startContainers } from '../../tools/services/containers.ts';
import setup from '../support/global-setup.ts';

// Whether this machine has a container engine must not decide these tests.
vi.mock('../../tools/services/containers.ts', () => ({ startContainers: vi.fn() }));

async function provided(env) {
  const bare = {
    TAGPULSE_KAFKA: '',
    TAGPULSE_REDIS: '',
    TAGPULSE_S3_ENDPOINT: 'http://own',
    CI: '',
    PATH: '/no-such-folder',
  };
  for (const [name, value] of Object.entries({ ...bare, ...env })) vi.stubEnv(name, value);
  const values = new Map();
  await setup({ provide: (name, value) => values.set(name, value) });
  return Object.fromEntries(values);
}

describe("the tests' servers", () => {
  beforeEach(() => {
    vi.mocked(startContainers).mockResolvedValue(undefined);
    vi.spyOn(console, 'warn').mockImplementation(() => {});
  });
  afterEach(() => vi.unstubAllEnvs());

  it('come from the variables first, and then from containers', async () => {
    vi.mocked(startContainers).mockResolvedValue({ kafka: 'box:1', redis: 'redis://box' });
    const named = await provided({ TAGPULSE_KAFKA: 'own:1', TAGPULSE_REDIS: 'redis://own' });
    expect(named).toEqual({ services: { kafka: 'own:1', redis: 'redis://own' }, s3Endpoint: 'http://own' });
    expect(await provided({})).toMatchObject({ services: { kafka: 'box:1', redis: 'redis://box' } });
  });

  it('are skipped with a visible reason where nothing can start them', async () => {
    const reason = expect.stringContaining('not installed: java, redis-server');
    expect(await provided({ TAGPULSE_S3_ENDPOINT: '' })).toEqual({
      servicesProblem: reason,
      s3Problem: expect.stringContaining('not installed: python3'),
    });
    expect(console.warn).toHaveBeenCalledWith(reason);
  });

  it('must be there under CI=true', async () => {
    await expect(provided({ CI: 'true' })).rejects.toThrow(/required under CI=true/);
    const onlyS3Missing = { TAGPULSE_KAFKA: 'own:1', TAGPULSE_REDIS: 'redis://own', TAGPULSE_S3_ENDPOINT: '' };
    await expect(provided({ ...onlyS3Missing, CI: 'true' })).rejects.toThrow(/S3 server is required/);
  });
});
