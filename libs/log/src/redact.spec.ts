import { redact } from './redact.js';

it.each([
  ['cannot reach postgresql://app:p@ss@db/main', 'cannot reach postgresql://[hidden]@db/main'],
  ['redis://:hunter2@cache:6379 is away', 'redis://[hidden]@cache:6379 is away'],
  ['https://feeds.example/a?apiKey=k&b=c answered 403', 'https://feeds.example/a?[hidden] answered 403'],
  ['refused "Bearer abcdefgh.ijkl"', 'refused "Bearer [hidden]"'],
  ['pt_0123456789abcdef and whsec_QUJDREVGR0g=', 'pt_[hidden] and whsec_[hidden]'],
  ['open sesame, please, then open sesame', '[hidden], then [hidden]'],
  [
    'ops@example.org has no database at https://db/x. Why?',
    'ops@example.org has no database at https://db/x. Why?',
  ],
])('%s', (text, expected) => {
  expect(redact(text, ['', 'data', 'open sesame', 'open sesame, please'])).toBe(expected);
});
