// The limit for any Node consumer of the topic: kafkajs and JSON.parse, and nothing else.
import kafkajs from 'kafkajs';
import { stopIdleTimerLoop } from '../../storage/kafka/idle-timer.ts';

const job: { brokers: string; topic: string; posts: number; passes: number } = JSON.parse(process.argv[2]);
const report = (event: string): void => console.log(JSON.stringify({ event }));
stopIdleTimerLoop();
const kafka = new kafkajs.Kafka({ brokers: job.brokers.split(','), logLevel: kafkajs.logLevel.NOTHING });

for (let pass = 0; pass < job.passes; pass++) {
  const consumer = kafka.consumer({ groupId: crypto.randomUUID(), maxWaitTimeInMs: 100 });
  await consumer.connect();
  await consumer.subscribe({ topic: job.topic, fromBeginning: true });
  consumer.on(consumer.events.GROUP_JOIN, () => {
    if (pass === 0) report('ready');
    report('start');
  });
  let posts = 0;
  await new Promise<void>((finish, fail) => {
    const eachBatch: kafkajs.EachBatchHandler = async ({ batch }) => {
      for (const { value } of batch.messages) {
        for (const line of String(value).split('\n')) if (JSON.parse(line).id) posts++;
      }
      if (posts >= job.posts) finish();
    };
    consumer.run({ autoCommit: false, eachBatch }).catch(fail);
  });
  report('end');
  await consumer.disconnect();
  if (posts !== job.posts) throw new Error(`Parsed ${posts} posts of ${job.posts}`);
}
// The benchmark reads this process's usage after the last event.
await new Promise((resolve) => setTimeout(resolve, 500));
