import { expect, it, onTestFinished } from 'vitest';
import { sleep } from '../../core/base/time.ts';
import { silentLogger } from '../../core/ports/logger.ts';
import { KafkaLog } from '../../storage/kafka/kafka-log.ts';
import { eventually, newNamespace } from '../support/adapters.ts';
import { describeWithOwnServers, teaPosts } from './own-servers.ts';

describeWithOwnServers('three brokers', { brokers: 3 }, (servers) => {
  it('hold every part of an accepted batch although leaders moved while it was sent', async () => {
    const { address, brokers } = servers.kafka;
    const settings = { brokers: address.split(','), namespace: newNamespace(), partitions: 6, retentionMs: 3_600_000 };
    const log = await KafkaLog.open({ ...settings, replicas: 3 }, silentLogger);
    onTestFinished(() => log.close());
    // These ids cover all six partitions, so each accepted batch adds a record to each.
    const posts = teaPosts(0, 60);
    let accepted = 0;
    const append = () =>
      log.append('shop', posts).then(
        () => ++accepted,
        () => 0,
      );
    await eventually(append, 'the first batch');

    void brokers[0].stop();
    const sending = [];
    while (brokers[0].running && sending.length < 3000) {
      sending.push(append());
      await sleep(10);
    }
    await Promise.all(sending);
    await eventually(append, 'a batch after the change');

    expect(Math.min(...(await log.ends()))).toBeGreaterThanOrEqual(accepted);
  });
});
