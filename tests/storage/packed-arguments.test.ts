import fc from 'fast-check';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { packArguments } from '../../storage/redis/packed-arguments.ts';
import { services } from '../support/services.ts';

test('a script unpacks the bytes that plain arguments would have given it', async () => {
  const redis = new Redis(services.redis);
  onTestFinished(() => redis.disconnect());
  const argument = fc.oneof(
    fc.string({ maxLength: 40, size: 'max' }),
    fc.string({ unit: 'binary', maxLength: 400, size: 'max' }),
    fc.maxSafeInteger(),
    fc.uint8Array({ maxLength: 2000, size: 'max' }).map((bytes) => Buffer.from(bytes)),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(argument), async (args) => {
      const unpacked = await redis.callBuffer('EVAL', 'return cmsgpack.unpack(ARGV[1])', 0, packArguments(args));
      expect(unpacked).toEqual(await redis.callBuffer('EVAL', 'return ARGV', 0, ...args));
    }),
    { seed: 1 },
  );
});
